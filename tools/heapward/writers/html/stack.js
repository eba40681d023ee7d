import { framesOf, tellingFrame } from './data.js';
import { tag } from './dom.js';
import { shortened } from './words.js';

export const functionName = name => tag('span.function', { title: name }, shortened(name));

function frameLine(frame, isTelling) {
  return tag(frame.own ? 'li.own' : 'li',
    functionName(frame.name),
    tag('span.position', { title: frame.path }, frame.position, frame.inlined && ', inlined'),
    frame.source && tag(isTelling ? 'code.source.telling' : 'code.source',
                        tag('span.line', frame.line), tag('span', frame.source)));
}

// The frame that is marked is the first telling one from `start` outwards.
export function stackView(label, stack, start = 0) {
  const frames = framesOf(stack);
  const telling = frames.indexOf(tellingFrame(stack.slice(start)), start);
  return tag('div.stack', tag('h3', label),
             frames.length === 0 && tag('p.faint', 'No stack was recorded.'),
             tag('ol', frames.map((frame, index) => frameLine(frame, index === telling))));
}

// With the caller, since many sites may have one line in common.
export function siteLabel(stack) {
  const frame = tellingFrame(stack);
  const frames = framesOf(stack);
  const caller = frames[frames.indexOf(frame) + 1];
  return tag('span.site', functionName(frame.name), ' ',
             tag('span.position', frame.position),
             caller && tag('span.called', ` from ${shortened(caller.name)}`));
}

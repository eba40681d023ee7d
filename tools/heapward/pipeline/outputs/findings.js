import { mentions, tellingFrame } from '../../writers/html/data.js';
import { tag } from '../../writers/html/dom.js';
import { pager } from '../../writers/html/pager.js';
import { choice, searchBox, section } from '../../writers/html/parts.js';
import { siteLabel, stackView } from '../../writers/html/stack.js';
import { blocksText, capitalised, counted } from '../../writers/html/words.js';

function exhibitLabel(finding, label) {
  const byThread = thread => thread ? `${label} by thread ${thread}` : label;
  if (label === 'noticed') return `noticed ${finding.noticed}; the write came earlier`;
  if (label === 'allocated') return byThread(finding.allocated_thread);
  if (label === 'freed') return byThread(finding.freed_thread);
  if (label === 'refused') return 'after this allocation was refused';
  return label === finding.title ? byThread(finding.thread) : label;
}

// Text if it reads as a string, and else the bytes.
function sampleText(digits) {
  const pairs = digits.match(/../g);
  const [text] = String.fromCharCode(...pairs.map(pair => parseInt(pair, 16))).split('\0');
  return /^[ -~]{3,}$/.test(text) ? `"${text}"` : pairs.join(' ');
}

function findingRemarks(finding) {
  const others = finding.other_processes;
  return [
    finding.process && ['In process ', finding.process, ' (', tag('code', finding.process_command),
                        ')', others > 0 && ` and ${counted(others, 'other')}`],
    finding.pinpoint === 'found' && 'Caught in the act by the rerun of --pinpoint',
    finding.sample && ['A block starts with ', tag('code', sampleText(finding.sample))],
    finding.cycles && `${counted(finding.cycles, 'cycle')}, such as one of ` +
                      `${blocksText(finding.cycle_length)}, which reference counting cannot free`,
    finding.standing && capitalised(finding.standing),
    finding.next_step && capitalised(finding.next_step),
    finding.reproduce && ['To reproduce it: ', tag('code.command', finding.reproduce)],
    ['Fingerprint ', tag('code', finding.fingerprint)],
  ].filter(Boolean);
}

// From the frame that the finding is laid at, outwards.
const blamedPart = ({ stack, blamed }) => stack.slice(blamed);

// One row of the overview: what it is, where, and the line itself.
function findingSummary(finding) {
  const isLeak = finding.kind === 'leak';
  const [main] = finding.evidence;
  const source = main && tellingFrame(blamedPart(main)).source;
  return tag('summary',
    tag('span.kind', tag('span.badge', { 'data-tone': isLeak ? 'warning' : 'bad' }, finding.title)),
    tag('span.where', main && siteLabel(blamedPart(main)),
        source && tag('code.quote', source.trim())),
    tag('span.message', finding.message,
        !isLeak && finding.count > 1 && ` (${counted(finding.count, 'time')})`,
        finding.others && tag('span.others', capitalised(finding.others_sentence))));
}

function othersView({ variants }, others) {
  const cards = tag('div');
  const list = pager(cards, 'finding', finding => findingCard([finding]));
  const showEach = () => cards.hasChildNodes() || list.show(others);
  return tag('div.grouped', tag('h3', 'Grouped with it'),
    tag('ul.lines', variants.map(line => tag('li', line))),
    tag('details.each', tag('summary', { onclick: showEach }, 'Show each'), cards, list.footer));
}

function findingCard([finding, ...others], isOpen) {
  return tag('details.card.finding', { open: isOpen ? '' : undefined },
    findingSummary(finding),
    tag('div.padded',
      tag('div.columns', finding.evidence.map(({ label, stack, blamed }) =>
        stackView(exhibitLabel(finding, label), stack, blamed))),
      tag('ul.remarks', findingRemarks(finding).map(remark => tag('li', remark))),
      finding.others && othersView(finding, others)));
}

function groupsOf(findings) {
  const groups = [];
  for (const finding of findings) {
    groups[finding.group] = groups[finding.group] || [];
    groups[finding.group].push(finding);
  }
  return groups;
}

function findingMentions(finding, text) {
  return mentions(text, finding.evidence.map(exhibit => exhibit.stack),
                  [finding.title, finding.message, finding.fingerprint, finding.process_command]);
}

export function findingsSection(findings) {
  if (findings.length === 0) return null;
  const titles = [...new Set(findings.map(finding => finding.title))];
  const wanted = { text: '', title: undefined };
  const cards = tag('div');
  const groups = groupsOf(findings);
  const list = pager(cards, groups.length < findings.length ? 'group' : 'finding',
                     group => findingCard(group, groups.length === 1));

  function narrow(change) {
    const { text, title } = Object.assign(wanted, change);
    list.show(groups.filter(group => (!title || group[0].title === title) &&
                                     group.some(finding => findingMentions(finding, text))));
  }

  narrow({});
  const kinds = titles.length > 1 &&
    choice('Kind', ['all', ...titles].map(capitalised), at => narrow({ title: titles[at - 1] }));
  return section('Findings',
    tag('div.tools', searchBox('Search findings', text => narrow({ text })), kinds),
    cards, list.footer);
}

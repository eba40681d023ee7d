// What the command put into the page. A stack is a list of numbers in `frames`, innermost first.
export const data = JSON.parse(document.getElementById('data').textContent);

export const framesOf = stack => stack.map(number => data.frames[number]);

// The frame that names a stack: the user's own, or else the first outside the system's libraries.
// A wrapper of malloc tells nothing.
export function tellingFrame(stack) {
  const frames = framesOf(stack).filter(frame => !frame.wrapper);
  return frames.find(frame => frame.own) || frames.find(frame => frame.program) ||
         frames.find(frame => frame.path) || frames[0] || { name: 'an unknown site' };
}

// Whether the text, in lower case, is in a frame of one of the stacks or in one of the phrases.
export function mentions(text, stacks, phrases) {
  const holds = phrase => Boolean(phrase) && phrase.toLowerCase().includes(text);
  return phrases.some(holds) || stacks.some(stack => framesOf(stack).some(
    frame => [frame.name, frame.position, frame.path, frame.source].some(holds)));
}

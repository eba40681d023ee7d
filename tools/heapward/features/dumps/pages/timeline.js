// The live bytes over time, as a band for each of the largest sites and one for the rest.
import { refill, shape, tag } from '../../../writers/html/dom.js';
import { keys, section } from '../../../writers/html/parts.js';
import { siteLabel, stackView } from '../../../writers/html/stack.js';
import { rounded } from '../../../writers/html/words.js';

const CHART_SIDE = 1000;
const MOST_RULES = 6;

function durationText(seconds, whole) {
  if (whole < 1) return `${(1000 * seconds).toFixed(1)} ms`;
  if (whole < 120) return `${seconds.toFixed(1)} s`;
  return whole < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function bandsOf({ bytes, sites }) {
  const bands = sites.map((site, index) => ({ ...site, colour: `var(--series-${index})` }));
  const rest = bytes.map((total, sample) =>
    Math.max(0, sites.reduce((left, site) => left - site.bytes[sample], total)));
  return [...bands, { bytes: rest, colour: 'var(--line)' }];
}

// Each band lies on those before it.
function bandShapes(bands, seconds, top) {
  const whole = seconds[seconds.length - 1] || 1;
  const points = heights => heights.map((height, sample) =>
    `${CHART_SIDE * seconds[sample] / whole},${CHART_SIDE * (1 - height / top)}`);
  let floor = seconds.map(() => 0);
  return bands.map(band => {
    const ceiling = floor.map((height, sample) => height + band.bytes[sample]);
    const outline = [...points(ceiling), ...points(floor).reverse()].join(' ');
    floor = ceiling;
    return shape('polygon.band', { points: outline, style: `fill: ${band.colour}` });
  });
}

function bandButton(band, details) {
  band.reading = tag('span.faint');
  const button = tag('button', tag('i', { style: `background: ${band.colour}` }),
                     band.stack ? siteLabel(band.stack) : 'other sites', band.reading, {
    type: 'button',
    'aria-expanded': false,
    onclick() {
      const opens = band.stack !== undefined && button.getAttribute('aria-expanded') === 'false';
      for (const other of button.parentNode.children) {
        other.setAttribute('aria-expanded', opens && other === button);
      }
      refill(details, opens && stackView('allocated', band.stack));
    },
  });
  return button;
}

export function timelineSection(timeline) {
  const { seconds, bytes } = timeline;
  const whole = seconds[seconds.length - 1];
  const bands = bandsOf(timeline);
  const most = Math.max(MOST_RULES, ...bytes);
  const step = 2 ** Math.ceil(Math.log2(most / MOST_RULES));
  const steps = Math.ceil(most / step);
  const cursor = tag('div.cursor');
  const readout = tag('p.readout', { role: 'status' });
  const details = tag('div');
  const legend = tag('div.series-list.wide', bands.map(band => bandButton(band, details)));
  let current = 0;

  function select(sample) {
    current = Math.max(0, Math.min(bytes.length - 1, sample));
    cursor.style.left = `${100 * seconds[current] / whole}%`;
    bands.forEach(band => refill(band.reading, rounded(band.bytes[current])));
    refill(readout, tag('strong', rounded(bytes[current])),
           ` live after ${durationText(seconds[current], whole)}. `,
           'Point at the chart, or use the arrow keys; a name opens its stack.');
  }

  const scale = tag('div.scale', Array.from({ length: steps + 1 }, (unused, index) =>
    tag('div', tag('span', rounded(step * (steps - index))))));
  const chart = shape('svg', bandShapes(bands, seconds, step * steps),
                      { viewBox: `0 0 ${CHART_SIDE} ${CHART_SIDE}`, preserveAspectRatio: 'none' });
  const area = tag('div.plot', scale, chart, cursor, {
    tabindex: 0,
    role: 'group',
    'aria-label': 'Live bytes over time',
    onpointermove(event) {
      const { left, width } = area.getBoundingClientRect();
      select(Math.round((bytes.length - 1) * (event.clientX - left) / width));
    },
    onkeydown: keys({
      ArrowLeft: () => select(current - 1),
      ArrowRight: () => select(current + 1),
      Home: () => select(0),
      End: () => select(bytes.length),
    }),
  });
  select(bytes.lastIndexOf(Math.max(...bytes)));
  const axis = tag('div.axis',
                   [0, whole / 2, whole].map(at => tag('span', durationText(at, whole))));
  return section('Timeline', tag('div.card.padded', area, axis, legend, readout, details));
}

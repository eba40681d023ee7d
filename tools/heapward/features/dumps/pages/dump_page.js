/* global BigInt */
import { tag } from '../../../writers/html/dom.js';
import { flameSection } from '../../../writers/html/flame.js';
import { heapMap } from '../../../writers/html/heap_map.js';
import { heading, leakTiles, notice, section, tile, tiles } from '../../../writers/html/parts.js';
import { barColumn, holderColumn, numberColumn, retentionSection, sitesSection, withDepthAdvice }
  from '../../../writers/html/sites.js';
import { table } from '../../../writers/html/table.js';
import { amountText, blocksText, counted, percent, rounded } from '../../../writers/html/words.js';
import { drawPage } from '../../../writers/html/page.js';
import { timelineSection } from './timeline.js';

const OCCASIONS = {
  exit: 'at exit',
  peak: 'near its peak',
  finding: 'at its first finding',
  call: 'at its own request',
  command: 'while it ran',
  signal: 'at a fatal signal',
};

function mapStrip({ kind, size, arena, committed, address, cells }) {
  if (kind !== 'segment') {
    return { cells, title: `blocks on pages of their own, side by side: ${rounded(size)}`,
             place: offset => `${rounded(offset)} into these blocks` };
  }
  return { cells,
           title: `segment of ${rounded(size)} in arena ${arena}, ${rounded(committed)} committed`,
           place: offset => `at 0x${(BigInt(address) + BigInt(offset)).toString(16)}` };
}

function mapSection(map, health) {
  const strips = map.strips.filter(strip => strip.cells !== '').map(mapStrip);
  return strips.length > 0 && section('Heap map',
    tiles(tile('Utilisation', percent(health.utilization),
               `of ${rounded(health.committed)} committed`),
          tile('Internal fragmentation', percent(health.internal_fragmentation), 'by rounding up'),
          tile('External fragmentation', percent(health.external_fragmentation),
               `${rounded(health.free)} free in ${counted(health.holes, 'hole')}`),
          tile('Largest hole', rounded(health.largest_hole)),
          tile('Overhead', rounded(health.overhead), 'of tags and guard zones')),
    tag('div.card.padded', heapMap(strips, map.cell_size)));
}

function sizesSection(rows) {
  const size = { ...numberColumn('Size up to', row => row.up_to, rounded), isText: true };
  return rows.length > 0 && section('Sizes', table({
    columns: [size, barColumn('Bytes', rows, row => row.bytes),
              barColumn('Blocks', rows, row => row.blocks)],
    rows,
    sortedBy: 0,
  }));
}

function dumpNotices({ summary, chosen, advice }) {
  const damaged = summary.health.damaged_chunks;
  return [
    advice && notice(advice),
    summary.doubt && notice(`Blocks that seem lost may not be: ${summary.doubt}.`),
    damaged > 0 &&
      notice(`There is damage in ${counted(damaged, 'chunk')}; the view verify lists it.`),
    chosen.blocks < summary.live.blocks &&
      notice(`The filters leave ${amountText(chosen)} for the flame graph and the sites.`),
  ];
}

const peakRemark = ({ margin }) => margin > 0 && `to within ${rounded(margin)}`;

const anonymousRemark = ({ anonymous }) => anonymous && `of ${rounded(anonymous)} anonymous`;

function dumpPage(dump) {
  const { summary, sites } = dump;
  const threads = counted(summary.threads, 'thread');
  return {
    top: [
      heading(dump.name || 'Heap dump',
              `Heap dump of process ${summary.process}, with ${threads}, ` +
              `taken ${OCCASIONS[summary.occasion]}, ${summary.time.replace(/T(.*)Z/, ' $1 UTC')}`),
      dumpNotices(dump),
      tiles(tile('Live', rounded(summary.live.bytes), blocksText(summary.live.blocks)),
            tile('Peak', rounded(summary.peak.bytes), peakRemark(summary.peak)),
            summary.outside_heap !== undefined &&
              tile('Outside the heap', rounded(summary.outside_heap), anonymousRemark(summary)),
            leakTiles(summary.leaks)),
    ],
    sections: [
      dump.timeline && timelineSection(dump.timeline),
      flameSection(sites, dump.unlisted,
                   withDepthAdvice('Where the live blocks were allocated.', dump)),
      sitesSection(sites, [
        barColumn('Bytes', sites, site => site.bytes),
        numberColumn('Blocks', site => site.blocks),
        numberColumn('Retained', site => site.retained),
        numberColumn('Lost', site => site.lost),
        holderColumn,
      ], amountText),
      retentionSection([...sites].sort((one, other) => other.bytes - one.bytes), amountText),
      mapSection(dump.map, summary.health),
      sizesSection(summary.histogram),
    ],
  };
}

drawPage(dumpPage);

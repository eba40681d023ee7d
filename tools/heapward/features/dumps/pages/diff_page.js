import { flameSection } from '../../../writers/html/flame.js';
import { heading, notice, tile, tiles } from '../../../writers/html/parts.js';
import { barColumn, holderColumn, numberColumn, retentionSection, sitesSection, withDepthAdvice }
  from '../../../writers/html/sites.js';
import { blocksText, counted, grouped, rounded, signed } from '../../../writers/html/words.js';
import { drawPage } from '../../../writers/html/page.js';

const changeText = change => `${signed(change.bytes, bytes => counted(bytes, 'byte'))}, ` +
                             signed(change.blocks, blocksText);

function diffPage(diff) {
  const { sites } = diff;
  return {
    top: [
      heading(diff.name || 'Growth', 'What changed between two heap dumps, by allocation stack'),
      diff.advice && notice(diff.advice),
      tiles(tile('Change', signed(diff.bytes, rounded), signed(diff.blocks, blocksText),
                 ['good', undefined, 'bad'][Math.sign(diff.bytes) + 1]),
            tile('Before', rounded(diff.old.bytes), blocksText(diff.old.blocks)),
            tile('After', rounded(diff.new.bytes), blocksText(diff.new.blocks)),
            diff.outside_heap &&
              tile('Outside the heap', signed(diff.outside_heap.bytes, rounded),
                   `to ${rounded(diff.outside_heap.new)}`),
            tile('Sites that changed', grouped(diff.changed_sites))),
    ],
    sections: [
      flameSection(sites, diff.unlisted, withDepthAdvice(
        'Where the growth was allocated. Sites that shrank are in the table only.', diff)),
      sitesSection(sites, [
        barColumn('Growth', sites, site => site.bytes, signed),
        numberColumn('Blocks', site => site.blocks, signed),
        numberColumn('Before', site => site.old.bytes),
        numberColumn('After', site => site.new.bytes),
        holderColumn,
      ], changeText),
      retentionSection(sites.filter(site => site.bytes > 0), changeText),
    ],
  };
}

drawPage(diffPage);

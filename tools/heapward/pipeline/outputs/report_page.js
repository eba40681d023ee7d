import { tag } from '../../writers/html/dom.js';
import { findingsSection } from './findings.js';
import { flameSection } from '../../writers/html/flame.js';
import { LEAK_CLASSES, heading, leakTiles, notice, section, tile, tiles }
  from '../../writers/html/parts.js';
import { barColumn, numberColumn, sitesSection } from '../../writers/html/sites.js';
import { stackView } from '../../writers/html/stack.js';
import { capitalised, grouped } from '../../writers/html/words.js';
import { drawPage } from '../../writers/html/page.js';

const VERDICTS = {
  'clean': ['Clean', 'good'],
  'findings': ['Findings', 'bad'],
  'not-checked': ['Not checked', 'warning'],
};

function crashesSection(crashes) {
  return crashes.length > 0 && section('Crashes', crashes.map(crash =>
    tag('div.card.padded', tag('p.title', crash.message), stackView('at', crash.stack))));
}

// Lines of the text report.
function linesSection(title, lines) {
  return lines.length > 0 &&
    section(title, tag('ul.card.padded.lines', lines.map(line => tag('li', capitalised(line)))));
}

function leakSite(leak) {
  const allocated = leak.evidence.find(exhibit => exhibit.label === 'allocated');
  return { ...leak, stack: allocated ? allocated.stack : [], holders: [] };
}

function leakSections(report) {
  const sites = report.findings.filter(finding => finding.kind === 'leak').map(leakSite);
  return [
    flameSection(sites, report.unlisted, 'Where the leaks were allocated.'),
    sitesSection(sites, [
      barColumn('Bytes', sites, site => site.bytes),
      numberColumn('Blocks', site => site.blocks),
      { title: 'Class', isText: true, value: site => LEAK_CLASSES[site.leak] },
    ]),
  ];
}

function reportPage(report) {
  const [verdict, tone] = VERDICTS[report.verdict];
  return {
    top: [
      heading([report.name || 'Report', ' ', tag('span.badge', { 'data-tone': tone }, verdict)],
              report.command && tag('code', report.command),
              ...[...report.summary, ...report.unjudged].map(capitalised)),
      [...report.notes, ...report.hints.map(capitalised)].map(note => notice(note)),
      report.verdict !== 'not-checked' &&
        tiles(tile('Errors', grouped(report.errors), '', report.errors && 'bad'),
              report.leaks && leakTiles(report.leaks, report.verdict === 'findings')),
    ],
    sections: [
      crashesSection(report.crashes),
      findingsSection(report.findings),
      leakSections(report),
      linesSection('Reruns', report.trials),
      linesSection('Exemptions', report.exemptions),
    ],
  };
}

drawPage(reportPage);

// The table of sites, and who holds their blocks.
import { mentions, tellingFrame } from './data.js';
import { tag } from './dom.js';
import { bar, section } from './parts.js';
import { functionName, siteLabel, stackView } from './stack.js';
import { table } from './table.js';
import { blocksText, capitalised, counted, grouped } from './words.js';

const CHAINS_SHOWN = 6;

function chainStep(step) {
  if (step.skipped) return tag('li.faint', `${counted(step.skipped, 'step')} left out`);
  const isList = step.link_offset !== undefined;
  const remarks = [
    isList ? `linked at offset ${step.link_offset}` : step.address,
    step.mixed && 'with blocks of other sites',
    step.through_offset !== undefined && `through offset ${step.through_offset}`,
    step.inside > 0 && `${counted(step.inside, 'byte')} in`,
  ];
  return tag(isList ? 'li.folded' : 'li',
    isList ? `a list of ${blocksText(step.blocks)}` : counted(step.bytes, 'byte'), ' from ',
    functionName(step.site), tag('div.faint', remarks.filter(Boolean).join(', ')));
}

function chainView(holder, describe) {
  const reach = holder.farthest > 1 && `, up to ${counted(holder.farthest, 'pointer')} away`;
  return tag('ol.chain',
    tag('li.root', { 'data-tone': holder.root.kind === 'lost' ? 'bad' : undefined },
        tag('strong', holder.root.description), tag('div.faint', describe(holder), reach)),
    holder.chain ? holder.chain.map(chainStep)
                 : tag('li.faint', 'The chain is left out; the view why shows it.'));
}

function holdersView(site, describe) {
  return site.holders.length > 0 && tag('div', tag('h3', 'held by'),
    site.holders.map(holder => chainView(holder, describe)),
    site.other_holders > 0 &&
      tag('p.faint', `and by ${counted(site.other_holders, 'other root')}`));
}

const firstHolder = site => site.holders.length > 0 ? site.holders[0].root.description : '';

// The caption of a flame graph, in which cut stacks have a root of their own.
export const withDepthAdvice = (caption, page) =>
  page.depth_advice ? `${caption} ${capitalised(page.depth_advice)}.` : caption;

export const holderColumn = { title: 'Held by', isText: true, value: firstHolder };

export function numberColumn(title, value, format = grouped) {
  return { title, value, draw: row => format(value(row)) };
}

// With a bar for each row's share of the largest.
export function barColumn(title, rows, value, format = grouped) {
  const most = Math.max(...rows.map(row => Math.abs(value(row))));
  const draw = row => [format(value(row)),
                       bar(Math.abs(value(row)) / most, value(row) < 0 ? 'good' : undefined)];
  return { title, value, draw };
}

// A site has a `stack` and `holders`; `describe` says how much a holder has.
export function sitesSection(sites, columns, describe) {
  const name = {
    title: 'Site',
    isText: true,
    value: site => tellingFrame(site.stack).name,
    draw: site => siteLabel(site.stack),
  };
  return sites.length > 0 && section('Sites', table({
    columns: [name, ...columns],
    rows: sites,
    noun: 'site',
    matches: (site, text) =>
      mentions(text, [site.stack], site.holders.map(holder => holder.root.description)),
    details: site => tag('div.columns', stackView('allocated', site.stack),
                         holdersView(site, describe)),
  }));
}

// The chains to the first of `sites`.
export function retentionSection(sites, describe) {
  const cards = sites.filter(site => site.holders.length > 0).slice(0, CHAINS_SHOWN).map(site =>
    tag('div.card.padded', tag('p.title', siteLabel(site.stack)),
        chainView(site.holders[0], describe)));
  return cards.length > 0 && section('Retention',
    tag('p.faint', 'The shortest chain of pointers from the main holder of each leading site. ',
        'A row of the table opens to show the others.'),
    tag('div.columns', cards));
}

// The pieces that the views are made of. Text enters the page only through `el`, as text nodes.

const PAGE_SIZE = 50;

/** Makes an element, as in `el('a.big', { href }, 'text', child)`. Children may be nested lists, and empty ones are left out. */
function el(description, ...children) {
  const [tag, ...classes] = description.split('.');
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(' ');
  if (children[0]?.constructor === Object) {
    for (const [name, value] of Object.entries(children.shift())) {
      if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
      else element.setAttribute(name, value);
    }
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

const number = value => value.toLocaleString('en');
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;
const prose = parts => parts.map((part, at) => at % 2 ? el('code', part) : part);
const guess = text => el('span.guess', { title: 'Predicted' }, `~${text}`);
const card = (title, ...content) => el('section.card', el('h2', title), content);
const placeLink = (file, line, text = `${file.name}:${line}`) =>
  el('a', { href: `#source/${file.index}/${line}`, title: file.path }, text);
const testLink = test => el('a', { href: `#test/${test.index}` }, test.name);

function badge(standing, text = standing.name) {
  return el('span', { class: `badge ${standing.style}`, title: standing.meaning }, `${standing.sign} ${text}`);
}

function scoreOf(tally) {
  if (tally.score === null) return '–';
  const text = `${tally.score.toFixed(1)}%`;
  return tally.sum('predicted') ? guess(text) : text;
}

const present = tally => [0, 2, 3, 1, 4, 5, 6, 7].map(at => STANDINGS[at]).filter(standing => tally.counts[standing.index]);

function bar(tally) {
  const describe = standing => `${number(tally.counts[standing.index])} ${standing.name}`;
  return el('div.bar', { role: 'img', 'aria-label': present(tally).map(describe).join(', ') },
    present(tally).map(standing =>
      el('span', { class: standing.style, style: `flex-grow:${tally.counts[standing.index]}`, title: describe(standing) })));
}

/** Shows the first items in `holder`, and more on request, so that a long list costs no more than a short one. */
function paged(items, render, holder = el('div'), frame = holder) {
  let shown = 0;
  const more = el('button.more', { onclick: () => extend().querySelector('a')?.focus() });
  function extend() {
    const added = items.slice(shown, shown += PAGE_SIZE).map(render);
    holder.append(...added);
    more.textContent = `Show more (${number(items.length - shown)} left)`;
    more.hidden = shown >= items.length;
    return added[0];
  }
  extend();
  return items.length ? el('div', frame, more) : el('p.quiet', 'Nothing to show.');
}

/** A column is `{ name, cell, key?, numeric? }`. The table can be sorted by a column that has a key. */
function table(columns, items, order = {}) {
  const cellOf = (column, tag, ...content) => el(column.numeric ? `${tag}.numeric` : tag, ...content);
  const key = columns[order.column]?.key;
  const sorted = key ? items.toSorted((a, b) => order.sign * (key(a) < key(b) ? -1 : +(key(a) > key(b)))) : items;
  const heading = (column, at) => {
    if (!column.key) return cellOf(column, 'th', column.name);
    const sort = () => {
      const sign = order.column === at ? -order.sign : column.numeric ? -1 : 1;
      const next = table(columns, items, { column: at, sign });
      result.replaceWith(next);
      next.querySelector('[aria-sort] button').focus();
    };
    const state = order.column === at ? { 'aria-sort': order.sign > 0 ? 'ascending' : 'descending' } : {};
    return cellOf(column, 'th', state, el('button', { onclick: sort }, column.name));
  };
  const body = el('tbody');
  const frame = el('div.scrolls', el('table', el('thead', el('tr', columns.map(heading))), body));
  const result = paged(sorted, item => el('tr', columns.map(column => cellOf(column, 'td', column.cell(item)))), body, frame);
  return result;
}

function change(mutant) {
  return mutant.operator === 'STD'
    ? el('span.change', 'delete ', el('code', mutant.before))
    : el('span.change', el('code', mutant.before), ' → ', el('code', mutant.after));
}

function verdict(mutant) {
  const chance = mutant.standing.predicted && ` ${Math.round(100 * mutant.chance)}% chance of a kill`;
  return [badge(mutant.standing), chance && el('span.guess', chance)];
}

function mutantDetails(mutant) {
  return el('li', verdict(mutant), ' ', change(mutant),
    el('div.quiet', `${mutant.operator} ${mutant.id}, reached by ${count(mutant.tests, 'test')}`,
      mutant.killer && [', killed by ', testLink(mutant.killer)]),
    mutant.reasons.length > 0 && el('ul.reasons', mutant.reasons.map(at => el('li', data.reasons[at]))));
}

function findingCard(finding) {
  const { lead, test } = finding;
  const others = finding.mutants.length - 1;
  const listAll = ({ target }) =>
    target.append(paged(finding.mutants, mutant => el('p', placeLink(mutant.file, mutant.line), ' ', change(mutant))));
  const changes = el(others ? 'details.quiet' : 'p.quiet', el(others ? 'summary' : 'span', change(lead), others > 0 && ` and ${count(others, 'more mutant')}`));
  changes.addEventListener('toggle', listAll, { once: true });
  return el('article', { class: `finding ${lead.standing.style}` },
    el('header', el('strong', data.gaps[finding.gap]), placeLink(lead.file, lead.line), verdict(lead),
      finding.doubtful && el('span.quiet', 'may be equivalent')),
    el('p', prose(finding.advice), ' ', test?.place && placeLink(files[test.place.file], test.place.line, 'Show the test')),
    changes);
}

/**
 * A search box and drop-down filters above a list. A filter is `{ name, choices }`, and a choice
 * `[label, test]`. `state` keeps what was typed and chosen, so that it outlives the view.
 */
function explorer({ noun, items, textOf, filters, render, state }) {
  const [results, status] = [el('div'), el('span.quiet', { role: 'status' })];
  const update = () => {
    const chosen = filters.map(filter => filter.choices[state[filter.name] - 1]?.[1]).filter(Boolean);
    const found = search(items, state.query ?? '', textOf).filter(item => chosen.every(test => test(item)));
    status.textContent = `${number(found.length)} of ${count(items.length, noun)}`;
    results.replaceChildren(render(found));
  };
  const keep = (name, read) => event => {
    state[name] = read(event.target);
    update();
  };
  const menu = filter => {
    const select = el('select', { 'aria-label': filter.name, onchange: keep(filter.name, select => select.selectedIndex) },
      [`Any ${filter.name}`, ...filter.choices.map(choice => choice[0])].map(label => el('option', label)));
    select.selectedIndex = state[filter.name] ?? 0;
    return select;
  };
  const box = el('input', {
    type: 'search', value: state.query ?? '', 'aria-label': `Search the ${noun}s`,
    placeholder: `Search the ${noun}s (press /)`, oninput: keep('query', input => input.value),
  });
  update();
  return [el('div.toolbar', box, filters.map(menu), status), results];
}

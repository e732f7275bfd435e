// A file's source, with its mutants and findings in place.

const LINES_PER_BLOCK = 100;

/** Splits each line into pieces of the form `[text, token type]`. */
function highlight(text) {
  const lines = [[]];
  const add = (token, type) => {
    if (Array.isArray(token)) return token.forEach(part => add(part, type));
    if (typeof token !== 'string') return add(token.content, `${token.type} ${token.alias ?? ''}`);
    token.split('\n').forEach((piece, at) => {
      if (at) lines.push([]);
      if (piece) lines.at(-1).push([piece, type]);
    });
  };
  add(Prism.tokenize(text, Prism.languages.java), '');
  return lines;
}

/** Shows a line's code, and underlines the columns of its unkilled mutants. */
function codeOf(pieces, own) {
  const marks = [];
  const left = own.filter(mutant => mutant.standing.left).sort((a, b) => !!b.standing.predicted - !!a.standing.predicted);
  const width = left.length && pieces.reduce((sum, [text]) => sum + text.length, 0);
  for (const mutant of left) {
    const end = mutant.endLine > mutant.line ? width : mutant.endColumn - 1;
    for (let at = mutant.column - 1; at < end; at++) marks[at] = `mark ${mutant.standing.style}`;
  }
  let column = 0;
  return el('code', pieces.map(([text, type]) => {
    const runs = [];
    for (const character of left.length ? text : [text]) {
      const mark = marks[column++] ?? '';
      if (runs.at(-1)?.mark === mark) runs.at(-1).text += character;
      else runs.push({ mark, text: character });
    }
    return runs.map(run => type || run.mark ? el('span', { class: `token ${type} ${run.mark}` }, run.text) : run.text);
  }));
}

function mutantsButton(own, line) {
  const tally = new Tally();
  for (const mutant of own) tally.counts[mutant.standing.index]++;
  let list;
  const toggle = () => {
    if (list) list.hidden = !list.hidden;
    else button.closest('.line').after(list = el('ul.mutants', own.map(mutantDetails)));
    button.setAttribute('aria-expanded', !list.hidden);
  };
  const words = present(tally).map(standing => `${tally.counts[standing.index]} ${standing.name}`).join(', ');
  const button = el('button.chips', { 'aria-expanded': false, 'aria-label': `Line ${line}: ${words}`, onclick: toggle },
    present(tally).map(standing => badge(standing, tally.counts[standing.index])));
  return button;
}

function sourceView(index, line) {
  const file = files[index];
  if (typeof file?.text !== 'string') return null;
  const own = Map.groupBy(file.mutants, mutant => mutant.line);
  const advice = Map.groupBy(file.findings, finding => finding.lead.line);
  const lines = file.highlighted ??= highlight(file.text);
  const row = at => [
    el('div.line', at === +line ? { id: 'target', tabindex: -1 } : {},
      el('span.gutter', at), codeOf(lines[at - 1], own.get(at) ?? []), own.has(at) && mutantsButton(own.get(at), at)),
    advice.get(at)?.map(findingCard),
  ];
  const blocks = [];
  for (let first = 1; first <= lines.length; first += LINES_PER_BLOCK) {
    const numbers = Array.from({ length: Math.min(LINES_PER_BLOCK, lines.length - first + 1) }, (_, at) => first + at);
    // Far blocks are laid out only when they are scrolled to.
    blocks.push(el(Math.abs(first - (+line || 1)) > 2 * LINES_PER_BLOCK ? 'div.far' : 'div', numbers.map(row)));
  }
  return [
    el('h2', file.path),
    file.mutants.length > 0 && el('p.legend', el('strong', scoreOf(file.tally)), counts(file.tally),
      el('span.quiet', 'Press n or p for the next or previous finding.')),
    el('div.source', blocks),
  ];
}

/** Moves the focus by `step` findings in the source. */
function goToFinding(step) {
  const side = step > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const from = document.activeElement.closest('.finding') ?? document.activeElement;
  const cards = [...document.querySelectorAll('.source .finding')].filter(card => from.compareDocumentPosition(card) & side);
  const next = cards.at(step > 0 ? 0 : -1);
  next?.querySelector('a').focus({ preventScroll: true });
  next?.scrollIntoView({ block: 'center' });
}

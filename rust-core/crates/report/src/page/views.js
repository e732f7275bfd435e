// The views of the page. Each gives its content, or null if the address names nothing.

const SHOWN_FIRST = 5;
const states = { findings: {}, files: {}, mutants: {}, tests: {} };

const counts = tally => present(tally).map(standing => badge(standing, `${number(tally.counts[standing.index])} ${standing.name}`));
const numeric = (name, key, cell = item => number(key(item))) => ({ name, key, cell, numeric: true });
const evidenceFilter = isPredicted =>
  ({ name: 'evidence', choices: [['Observed', item => !isPredicted(item)], ['Predicted', isPredicted]] });

/** Writes an observed count and a predicted one together, as in `3 + ~2`. */
const mixed = (observed, predicted) =>
  [(observed > 0 || !predicted) && number(observed), observed > 0 && predicted > 0 && ' + ', predicted > 0 && guess(number(predicted))];

const tallyColumns = [
  numeric('Left', item => item.tally.sum('left'), ({ tally }) => mixed(tally.sum('left') - tally.counts[3], tally.counts[3])),
  numeric('Score', item => item.tally.score, item => scoreOf(item.tally)),
  numeric('Mutants', item => item.tally.total),
  { name: 'Verdicts', cell: item => bar(item.tally) },
];
const fileColumns = [
  { name: 'File', key: file => file.name, cell: file => placeLink(file, file.findings[0]?.lead.line ?? 1, file.name) },
  ...tallyColumns,
];
const mutantColumns = [
  { name: 'Place', cell: mutant => placeLink(mutant.file, mutant.line) },
  { name: 'Operator', key: mutant => mutant.operator, cell: mutant => mutant.operator },
  { name: 'Change', cell: change },
  { name: 'Verdict', key: mutant => mutant.chance, cell: verdict },
  numeric('Tests', mutant => mutant.tests),
];

function overview() {
  const { summary } = data;
  const leftOut = [
    ...summary.skipped.map(({ file, reason }) => `${file} was skipped: ${reason}`),
    ...summary.failingTests.map(test => `${test} fails, and was left out`),
    ...Object.entries(summary.setAsideTests).map(([test, why]) => `${test} was set aside: ${why}`),
  ];
  return el('div.overview',
    card(data.title, el('p.score', scoreOf(whole)), el('p', data.score), data.estimate && el('p.guess', data.estimate),
      bar(whole), el('p.legend', counts(whole))),
    card('Trend', trendChart()),
    card('Fix these first', findings.slice(0, SHOWN_FIRST).map(findingCard),
      findings.length ? el('a', { href: '#findings' }, `All ${count(findings.length, 'finding')}`) : el('p', 'There is nothing to fix.')),
    el('div',
      card('Weakest files', table(fileColumns, weakestFiles.slice(0, 2 * SHOWN_FIRST)), el('a', { href: '#files' }, 'All packages and files')),
      card('How to read this',
        el('p', 'A mutant is a small change to your code. If no test fails with it, a bug there could pass too. ',
          'The score is the share of the reached mutants that tests kill. Whatever is dashed, striped or marked ', guess(''), ' is a prediction.'),
        el('dl', present(whole).map(standing => [el('dt', badge(standing)), el('dd', standing.meaning)]))),
      leftOut.length > 0 && card('Left out', paged(leftOut, line => el('p', line)))));
}

function findingsView() {
  return explorer({
    noun: 'finding', items: findings, state: states.findings,
    textOf: ({ lead, advice }) => `${lead.file.path}:${lead.line} ${lead.method} ${lead.before} ${advice.join('')}`,
    filters: [
      { name: 'kind', choices: data.gaps.map((title, gap) => [title, finding => finding.gap === gap]) },
      evidenceFilter(finding => finding.predicted),
    ],
    render: found => paged(found, findingCard),
  });
}

function filesView() {
  const choose = item => () => {
    states.files.package = weakestPackages.indexOf(item) + 1;
    show();
  };
  const packageColumns = [
    { name: 'Package', key: item => item.name, cell: item => el('button.link', { onclick: choose(item) }, item.name) },
    ...tallyColumns,
  ];
  return [
    card('Packages', table(packageColumns, weakestPackages)),
    card('Files', explorer({
      noun: 'file', items: weakestFiles, state: states.files, textOf: file => file.path,
      filters: [{ name: 'package', choices: weakestPackages.map(({ name }) => [name, file => file.package === name]) }],
      render: found => table(fileColumns.toSpliced(1, 0, { name: 'Package', key: file => file.package, cell: file => file.package }), found),
    })),
  ];
}

function mutantsView() {
  const operators = [...new Set(mutants.map(mutant => mutant.operator))].sort();
  return explorer({
    noun: 'mutant', items: mutants, state: states.mutants,
    textOf: mutant => `${mutant.file.path}:${mutant.line} ${mutant.id} ${mutant.method} ${mutant.before} ${mutant.after}`,
    filters: [
      { name: 'verdict', choices: present(whole).map(standing => [standing.name, mutant => mutant.standing === standing]) },
      { name: 'operator', choices: operators.map(name => [name, mutant => mutant.operator === name]) },
      evidenceFilter(mutant => mutant.standing.predicted),
    ],
    render: found => table(mutantColumns, found),
  });
}

const killsNothing = test => test.kills + test.predictedKills === 0;
const killsOf = test => killsNothing(test) && test.open ? guess(0) : mixed(test.kills, test.predictedKills);

function testsView() {
  const only = test => test.only.length + test.predictedOnly.length;
  const columns = [
    { name: 'Test', key: test => test.name, cell: testLink },
    numeric('Only it kills', only, test => only(test) === 0 && test.open ? guess(0) : mixed(test.only.length, test.predictedOnly.length)),
    numeric('Kills', test => test.kills + test.predictedKills, killsOf),
    numeric('Reaches', test => test.reached),
    numeric('Milliseconds', test => test.millis, test => test.millis.toFixed(1)),
  ];
  return [
    el('p.quiet', 'Counts marked ', guess(''), ' rest on pairs that were not run. Verify with fullMutationMatrix to prove them before you delete a test.'),
    explorer({
      noun: 'test', items: tests.toSorted((a, b) => only(b) - only(a)), state: states.tests, textOf: test => test.name,
      filters: [{
        name: 'role',
        choices: [
          ['The only killer of a mutant', only],
          ['Kills nothing (observed)', test => killsNothing(test) && !test.open],
          ['Kills nothing (predicted)', test => killsNothing(test) && test.open],
        ],
      }],
      render: found => table(columns, found),
    }),
  ];
}

function testView(index) {
  const test = tests[index];
  if (!test) return null;
  const list = (title, numbers) => numbers.length > 0 && card(title, table(mutantColumns, numbers.map(at => mutants[at])));
  const own = findings.filter(finding => finding.test === test);
  return [
    el('h2', test.name),
    el('p', test.place && [placeLink(files[test.place.file], test.place.line), '. '],
      `It reaches ${count(test.reached, 'mutant')}, and kills `, killsOf(test), '.'),
    list('Only it kills', test.only),
    list('Predicted: only it kills', test.predictedOnly),
    own.length > 0 && card('Findings that it comes closest to', paged(own, findingCard)),
  ];
}

// The report's data, as data.rs wrote it, with the links and totals that the views need.

const data = JSON.parse(document.getElementById('data').textContent);

// These rows are in the order of VerdictKind in verdict.rs, whose test checks that.
const STANDINGS = [
  { style: 'killed', sign: '✓', killed: true, covered: true, meaning: 'A test was run with the change, and failed.' },
  { style: 'survived', sign: '✗', left: true, covered: true, meaning: 'Every test that could notice the change was run with it, and passed.' },
  { style: 'killed predicted', sign: '~✓', killed: true, covered: true, predicted: true, meaning: 'Not proven. The model expects a test to fail.' },
  { style: 'survived predicted', sign: '~✗', left: true, covered: true, predicted: true, meaning: 'Not proven. The model expects every test to pass.' },
  { style: 'harmless', sign: '=', left: true, covered: true, meaning: 'Survives for certain: in every test it gives the same value as the original.' },
  { style: 'unreached', sign: '∅', left: true, meaning: 'No test runs this code.' },
  { style: 'other', sign: '?', covered: true, meaning: 'Its runs broke, or its only tests were set aside.' },
  { style: 'other', sign: '–', meaning: 'It did not compile.' },
].map((standing, index) => ({ ...standing, index, name: data.standings[index] }));

class Tally {
  counts = STANDINGS.map(() => 0);

  sum(property) {
    return STANDINGS.reduce((sum, standing) => sum + (standing[property] ? this.counts[standing.index] : 0), 0);
  }

  get total() {
    return this.counts.reduce((sum, count) => sum + count);
  }

  get score() {
    return this.sum('covered') ? 100 * this.sum('killed') / this.sum('covered') : null;
  }
}

const files = data.files.map((file, index) =>
  ({ ...file, index, name: file.path.split('/').pop(), mutants: [], findings: [], tally: new Tally() }));
const tests = data.tests.map((test, index) => ({ ...test, index }));
const packages = new Map();
const whole = new Tally();

const mutants = data.mutants.map(([id, place, change, verdict, reach, reasons]) => {
  const mutant = {
    id, file: files[place[0]], line: place[1], column: place[2], endLine: place[3], endColumn: place[4],
    method: change[1], operator: change[2], before: change[3], after: change[4],
    standing: STANDINGS[verdict[0]], chance: verdict[1], tests: reach[0], killer: tests[reach[1]], reasons, finding: null,
  };
  const name = change[0] || '(default package)';
  if (!packages.has(name)) packages.set(name, { name, tally: new Tally() });
  mutant.file.package = name;
  mutant.file.mutants.push(mutant);
  for (const tally of [whole, mutant.file.tally, packages.get(name).tally]) tally.counts[verdict[0]]++;
  return mutant;
});

const findings = data.findings.map(stored => {
  const finding = { ...stored, mutants: stored.mutants.map(at => mutants[at]), test: tests[stored.test] };
  finding.lead = finding.mutants[0];
  finding.lead.file.findings.push(finding);
  for (const mutant of finding.mutants) mutant.finding = finding;
  return finding;
});

const byWeakness = (a, b) => b.tally.sum('left') - a.tally.sum('left') || a.tally.score - b.tally.score;
const weakestFiles = files.filter(file => file.mutants.length).sort(byWeakness);
const weakestPackages = [...packages.values()].sort(byWeakness);

/** The items whose text has every word of the query. Each item's text is made once, when first needed. */
function search(items, query, textOf) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (!words.length) return items;
  return items.filter(item => {
    item.searchText ??= textOf(item).toLowerCase();
    return words.every(word => item.searchText.includes(word));
  });
}

// The frame of the page: its tabs, its addresses, its theme and its keys.

const TABS = { overview: 'Overview', findings: 'Findings', files: 'Files', mutants: 'Mutants', tests: 'Tests', matrix: 'Kill matrix' };
const VIEWS = new Map(Object.entries({
  overview, findings: findingsView, files: filesView, mutants: mutantsView, tests: testsView,
  matrix: matrixPicture, source: sourceView, test: testView,
}));

const main = el('main', { tabindex: -1 });
const links = Object.entries(TABS).map(([name, label]) => el('a', { href: `#${name}` }, label));
const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function show() {
  const [name, ...parts] = (location.hash.slice(1) || 'overview').split('/');
  const tab = { source: 'files', test: 'tests' }[name] ?? name;
  for (const link of links) link.setAttribute('aria-current', link.hash === `#${tab}` ? 'page' : 'false');
  main.replaceChildren(el('div', VIEWS.get(name)?.(...parts) ?? el('p', 'This report has no such page.')));
}

function navigate() {
  show();
  const target = document.getElementById('target');
  (target ?? main).focus({ preventScroll: true });
  if (target) target.scrollIntoView({ block: 'center' });
  else scrollTo(0, 0);
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : prefersDark.matches;
  style.colorScheme = isDark ? 'light' : 'dark';
  redraw();
}

function redraw() {
  if (main.querySelector('canvas')) show();
}

function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches('input, select')) return;
  if (event.key === '/') {
    event.preventDefault();
    if (!main.querySelector('input')) {
      history.pushState(null, '', '#findings');
      navigate();
    }
    main.querySelector('input').focus();
  } else if (event.key === 'n' || event.key === 'p') {
    goToFinding(event.key === 'n' ? 1 : -1);
  }
}

document.title = `${data.project} – WITNESS`;
document.body.append(
  el('header.top', el('h1', el('span.quiet', 'WITNESS '), data.project), el('nav', links),
    el('button', { id: 'theme', onclick: switchTheme }, 'Light / dark')),
  main);
addEventListener('hashchange', navigate);
addEventListener('keydown', pressKey);
prefersDark.addEventListener('change', redraw);
if (location.hash) navigate();
else show();

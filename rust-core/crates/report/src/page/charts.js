// The trend and the picture of the kill matrix. Both are canvases, drawn again when the theme changes.

function colour(name) {
  const probe = document.body.appendChild(el('span', { style: `color:var(--${name})` }));
  const value = getComputedStyle(probe).color;
  probe.remove();
  return value;
}

function trendChart() {
  const runs = data.trend;
  if (runs.length < 2) {
    return el('p.quiet', runs.length ? 'The trend starts with the next run.' : 'A run of a part of the project has no trend.');
  }
  const describe = at => `${new Date(1000 * runs[at].time).toLocaleString()}, ${count(runs[at].mutants, 'mutant')}`;
  const scores = predicted => runs.map(run => run.predicted === predicted ? run.score : null);
  const series = (label, stroke, more) =>
    ({ label, stroke, width: 2, spanGaps: true, value: (_, score) => score === null ? '–' : `${score.toFixed(1)}%`, ...more });
  const axis = { stroke: colour('quiet'), grid: { stroke: colour('line'), width: 1 }, ticks: { show: false } };
  const latest = runs.slice(-10).map(run => `${run.score}%${run.predicted ? ' predicted' : ''}`).join(', ');
  const holder = el('div.trend', { role: 'img', 'aria-label': `The latest scores: ${latest}` });
  const plot = new uPlot({
    width: 300,
    height: 160,
    cursor: { drag: { x: false }, y: false },
    scales: { x: { time: false }, y: { range: (_, low, high) => [Math.max(0, Math.floor(low - 2)), Math.min(100, Math.ceil(high + 2))] } },
    axes: [{ ...axis, size: 28, incrs: [1, 2, 5, 10, 20, 50] }, { ...axis, values: (_, marks) => marks.map(mark => `${mark}%`) }],
    series: [
      { label: 'Run', value: (_, run) => run === null ? '–' : describe(run - 1) },
      series('Observed', colour('killed'), { points: { show: true, size: 8, fill: colour('killed') } }),
      series('Predicted', colour('guess'), { dash: [6, 4], points: { show: true, size: 8, width: 2, fill: colour('card') } }),
    ],
  }, [runs.map((_, at) => at + 1), scores(false), scores(true)], holder);
  new ResizeObserver(([{ contentRect }], observer) => {
    if (holder.isConnected) {
      plot.setSize({ width: contentRect.width, height: 160 });
    } else {
      observer.disconnect();
      plot.destroy();
    }
  }).observe(holder);
  return holder;
}

// The digits that picture.rs writes index this list.
const CELLS = [['card', 'not reached'], ['reached', 'reached, with no kill'], ['guess', 'predicted kill'], ['killed', 'observed kill']];

function matrixPicture() {
  const { rows, columns, cells } = data.picture;
  if (!cells) return el('p.quiet', 'The matrix is empty.');
  const canvas = el('canvas', { width: columns, height: rows });
  const context = canvas.getContext('2d');
  const image = context.createImageData(columns, rows);
  const palette = CELLS.map(([name]) => [...colour(name).match(/\d+/g).slice(0, 3), 255]);
  for (let at = 0; at < cells.length; at++) image.data.set(palette[cells[at]], 4 * at);
  context.putImageData(image, 0, 0);

  let [row, column] = [0, 0];
  const first = (items, cell, size) => items[Math.ceil(cell * items.length / size)];
  const [cursor, caption] = [el('span.cursor'), el('p', { role: 'status' })];
  const moveTo = (down, across) => {
    row = Math.max(0, Math.min(rows - 1, Math.floor(down)));
    column = Math.max(0, Math.min(columns - 1, Math.floor(across)));
    const mutant = first(mutants, row, rows);
    cursor.style.cssText = `top:${100 * (row + 0.5) / rows}%;left:${100 * (column + 0.5) / columns}%`;
    caption.replaceChildren(`Row from ${mutant.file.name}:${mutant.line}, column from ${first(tests, column, columns).name}: `,
      el('strong', CELLS[cells[row * columns + column]][1]));
  };
  const follow = event => moveTo(rows * event.offsetY / canvas.clientHeight, columns * event.offsetX / canvas.clientWidth);
  const open = () => placeLink(first(mutants, row, rows).file, first(mutants, row, rows).line).click();
  const onkeydown = event => {
    const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    const length = event.shiftKey ? 10 : 1;
    if (event.key === 'Enter') open();
    if (!step) return;
    event.preventDefault();
    moveTo(row + length * step[0], column + length * step[1]);
  };
  moveTo(0, 0);
  const shrunk = rows < mutants.length || columns < tests.length;
  return [
    el('p.quiet', `${count(mutants.length, 'mutant')} down, in source order, and ${count(tests.length, 'test')} across. `,
      shrunk && 'A cell stands for several pairs, and shows the strongest. ', 'Point or use the arrow keys; click or press Enter for the source.'),
    el('p.legend', CELLS.map(([name, label]) => el('span', el('i', { style: `background:var(--${name})` }), label))),
    el('div.matrix', { tabindex: 0, role: 'application', 'aria-label': 'Kill matrix', onmousemove: follow, onclick: open, onkeydown }, canvas, cursor),
    caption,
  ];
}

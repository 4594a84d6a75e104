/**
 * The page's script: zoom, pan, export, going to the source, and keeping the reader's place when
 * the editor replaces the page. It is text, so that no bundler changes what the policy's hash admits.
 */
export const PAGE_SCRIPT = `
(() => {
  const editor = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const page = document.querySelector('main').dataset.key;
  const saved = editor?.getState();
  const state = saved?.page === page ? saved : { page, scroll: 0, open: {}, figures: {} };
  const save = () => editor?.setState(state);
  document.documentElement.classList.add('scripted', editor ? 'editor' : 'browser');

  /** Below this scale labels cannot be read, so a wide diagram scrolls instead of shrinking. */
  const LEGIBLE = 0.6;

  function exportSvg(name, svg) {
    if (editor) return editor.postMessage({ type: 'export', name, svg });
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  }

  function standalone(svg) {
    const copy = svg.cloneNode(true);
    copy.removeAttribute('style');
    for (const node of copy.querySelectorAll('[data-source]')) {
      for (const name of ['data-source', 'tabindex', 'role']) node.removeAttribute(name);
    }
    return new XMLSerializer().serializeToString(copy);
  }

  function setUpFigure(figure) {
    const canvas = figure.querySelector('.canvas');
    const svg = canvas.querySelector('svg');
    const width = svg.width.baseVal.value;
    const height = svg.height.baseVal.value;
    const view = (state.figures[figure.dataset.key] ??= {});
    // Graphviz measures in points, which would make labels larger than the page's text.
    const natural = svg.querySelector('.graph') ? 0.875 : 1;
    const across = () => Math.min(natural, (canvas.clientWidth - 20) / width);
    const scale = () => view.scale ?? Math.max(LEGIBLE, across());
    const draw = () => {
      svg.style.maxWidth = 'none';
      svg.style.width = width * scale() + 'px';
    };
    const zoom = (to, at) => {
      const frame = canvas.getBoundingClientRect();
      const x = at?.clientX ?? frame.left + frame.width / 2;
      const y = at?.clientY ?? frame.top + frame.height / 2;
      const before = svg.getBoundingClientRect();
      view.scale = Math.min(6, Math.max(0.02, to));
      draw();
      const after = svg.getBoundingClientRect();
      const grown = after.width / before.width;
      canvas.scrollBy(after.left + (x - before.left) * grown - x, after.top + (y - before.top) * grown - y);
      save();
    };
    const actions = {
      in: () => zoom(scale() * 1.25),
      out: () => zoom(scale() / 1.25),
      fit: () => zoom(Math.min(across(), (innerHeight * 0.78) / height)),
      export: () => exportSvg(figure.dataset.file, standalone(svg)),
    };
    for (const button of figure.querySelectorAll('button')) {
      button.addEventListener('click', actions[button.dataset.action]);
    }
    canvas.addEventListener('keydown', ({ key }) => {
      actions[{ '+': 'in', '=': 'in', '-': 'out', 0: 'fit' }[key]]?.();
    });
    canvas.addEventListener('wheel', (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(scale() * Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 250), event);
    }, { passive: false });

    for (const node of svg.querySelectorAll('[data-node]')) {
      const trace = (on) => {
        svg.classList.toggle('tracing', on);
        for (const edge of svg.querySelectorAll('[data-ends~="' + node.dataset.node + '"]')) {
          edge.classList.toggle('traced', on);
        }
      };
      node.addEventListener('pointerenter', () => trace(true));
      node.addEventListener('pointerleave', () => trace(false));
    }

    let grip;
    canvas.addEventListener('pointerdown', (event) => {
      if (event.pointerType !== 'mouse' || event.button !== 0 || event.target === canvas) return;
      grip = { x: event.clientX, y: event.clientY, left: canvas.scrollLeft, top: canvas.scrollTop };
    });
    canvas.addEventListener('pointermove', (event) => {
      if (!grip || !event.buttons) return void (grip = undefined);
      const dx = event.clientX - grip.x;
      const dy = event.clientY - grip.y;
      if (Math.hypot(dx, dy) < 4 && !canvas.hasPointerCapture(event.pointerId)) return;
      // With the pointer captured, the click that ends a drag goes to the canvas and not to a node.
      canvas.setPointerCapture(event.pointerId);
      canvas.classList.add('dragging');
      canvas.scrollTo(grip.left - dx, grip.top - dy);
    });
    canvas.addEventListener('lostpointercapture', () => canvas.classList.remove('dragging'));
    canvas.addEventListener('scroll', () => {
      Object.assign(view, { left: canvas.scrollLeft, top: canvas.scrollTop });
      save();
    });

    let placed = false;
    const layOut = () => {
      if (!canvas.clientWidth) return;
      draw();
      if (!placed) canvas.scrollTo(view.left ?? 0, view.top ?? 0);
      placed = true;
    };
    new ResizeObserver(() => requestAnimationFrame(layOut)).observe(figure);
    if (!figure.closest('details:not([open])')) layOut();
  }

  for (const details of all('details')) {
    details.open = state.open[details.dataset.key] ?? false;
    details.addEventListener('toggle', () => {
      state.open[details.dataset.key] = details.open;
      save();
    });
  }
  all('figure').forEach(setUpFigure);

  function show(hash) {
    const target = document.getElementById(hash.slice(1));
    if (!target) return;
    target.open = true;
    target.scrollIntoView();
  }
  for (const link of all('a[href^="#"]')) {
    link.addEventListener('click', () => show(link.getAttribute('href')));
  }
  if (!editor) return void (location.hash && show(location.hash));

  for (const element of all('[data-source]')) {
    const reveal = () => {
      const span = JSON.parse(decodeURIComponent(element.dataset.source));
      editor.postMessage({ type: 'reveal', ...span });
    };
    element.setAttribute('tabindex', '0');
    element.setAttribute('role', 'link');
    element.addEventListener('click', reveal);
    element.addEventListener('keydown', ({ key }) => key === 'Enter' && reveal());
  }
  scrollTo(0, state.scroll);
  addEventListener('scroll', () => {
    state.scroll = scrollY;
    save();
  });
})();
`;

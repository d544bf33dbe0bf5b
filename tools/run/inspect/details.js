// The parts of the page that are text. All that comes from the program goes in as text nodes, never as markup.

const MOST_STEPS = 2000;
const SIGNS = {less: '<', equal: '=', lequal: '≤', greater: '>', notequal: '≠', gequal: '≥'};

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) made.addEventListener(name.slice(2), value);
    else made.setAttribute(name, value);
  }
  made.append(...children.flat(Infinity).filter(child => child || child === 0));
  return made;
}

const count = number => number.toLocaleString('en');
const plural = (number, word) => `${count(number)} ${word}${number === 1 ? '' : word.endsWith('s') ? 'es' : 's'}`;
const brief = (value, digits = 4) => typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(digits) : value;
const duration = nanoseconds => nanoseconds < 1e6 ? `${brief(nanoseconds / 1e3, 3)} µs` : `${brief(nanoseconds / 1e6, 3)} ms`;
const spaced = key => key.replaceAll('_', ' ');

function titleOf(event) {
  return event.number ? `${event.kind} ${event.number}, ${event.command}` : event.command;
}

function programOf(frame, event) {
  return event.shaders ? frame.shaders[event.shaders.at(-1)].program : '';
}

function inWords(value) {
  if (Array.isArray(value)) return value.map(part => brief(part)).join(', ');
  if (typeof value === 'object') return Object.entries(value).map(([key, part]) => `${spaced(key)} ${inWords(part)}`).join('; ');
  return typeof value === 'boolean' ? (value ? 'on' : 'off') : String(brief(value));
}

function section(title, ...content) {
  return [element('h3', {}, title), content];
}

// One event

function showFates(frame, event) {
  const fates = Object.entries(event.fragments), total = fates.reduce((sum, [, number]) => sum + number, 0);
  const isMultisampled = frame.surfaces[event.attachments[0]]?.samples > 1;
  const rows = fates.map(([fate, number]) => [
    element('dt', {}, fate === 'passed' ? fate : `lost to ${spaced(fate)}`),
    element('dd', {class: fate === 'passed' ? 'share passed' : 'share', style: `--share: ${100 * number / (total || 1)}%`}),
    element('dd', {class: 'mono'}, count(number))]);
  return section(isMultisampled ? 'Samples' : 'Fragments',
    total ? element('dl', {class: 'fates'}, rows) : element('p', {class: 'bad'}, 'No primitive covered a pixel.'),
    event.nans > 0 && element('p', {class: 'bad'}, `${plural(event.nans, 'NaN')} written`));
}

function showState(state, earlier) {
  return section('State', element('dl', {}, Object.entries(state).map(([key, value]) => {
    const changed = earlier && JSON.stringify(earlier[key]) !== JSON.stringify(value);
    return [element('dt', {}, spaced(key)), element('dd', changed ? {class: 'changed', title: 'Changed since the last draw'} : {}, inWords(value))];
  })));
}

function showUniform(uniform) {
  if (!uniform.values) return uniform.buffer ? `${uniform.buffer} from byte ${uniform.offset}, at binding ${uniform.binding}` : '';
  const matrix = /mat(\d)(?:x(\d))?/.exec(uniform.type);
  const values = [...uniform.values.map(value => String(brief(value))), ...uniform.more ? ['…'] : []];
  if (!matrix) return values.join(', ');
  return element('div', {class: 'matrix', style: `grid-template-rows: repeat(${matrix[2] ?? matrix[1]}, auto)`},
    uniform.values.map(value => element('span', {}, String(typeof value === 'number' ? +value.toFixed(2) : value))));
}

function showUniforms(uniforms) {
  return uniforms.length > 0 && section('Uniforms', element('dl', {}, uniforms.map(uniform =>
    [element('dt', {title: uniform.type}, uniform.name), element('dd', {class: 'mono'}, showUniform(uniform))])));
}

function showTexture(frame, index, texture) {
  const surface = frame.surfaces[texture.surface], canvas = element('canvas', {role: 'img', 'aria-label': texture.name});
  if (surface)
    compose(frame, texture.surface, index - 1).then(planes => planes && paint(canvas, viewsOf(surface)[0].show(planes).image));
  const unit = 'unit' in texture ? `unit ${texture.unit}` : `image unit ${texture.image_unit}`;
  return element('div', {class: 'texture'}, canvas, element('div', {},
    element('p', {}, element('b', {}, texture.name), !texture.complete && element('span', {class: 'bad'}, ' is incomplete')),
    element('p', {}, [texture.uniform, unit, texture.stage].filter(Boolean).join(' · ')),
    surface && element('p', {class: 'faint'}, `${surface.width}×${surface.height} ${surface.format}, ${plural(texture.levels ?? 1, 'level')}`),
    texture.wrap && element('p', {class: 'faint'},
      `min ${texture.min_filter}, mag ${texture.mag_filter}, mip ${texture.mip_filter}; ${spaced(texture.wrap)}`)));
}

// Which sources are open, by stage, so that they stay so from draw to draw.
const openStages = {fragment: true, compute: true};

function showShader(shader) {
  const title = `${shader.stage}: ${shader.program}`;
  if (!shader.source) return element('p', {}, title);
  const source = shader.source.trimEnd(), numbers = source.split('\n').map((_, line) => line + 1).join('\n');
  const details = element('details', {ontoggle: () => openStages[shader.stage] = details.open}, element('summary', {}, title),
    element('div', {class: 'source', tabindex: 0}, element('pre', {'aria-hidden': true}, numbers), element('pre', {}, source)));
  details.open = openStages[shader.stage];
  return details;
}

function showEvent(frame, index) {
  const event = frame.events[index], earlier = frame.events.slice(0, index).findLast(other => 'state' in other);
  const size = event.primitive
    ? `${event.primitive}, ${event.indices ? `${count(event.indices)} indices` : `${count(event.vertices)} vertices`}` +
      (event.instances > 1 ? ` × ${count(event.instances)}` : '')
    : event.work_groups && `${event.work_groups.join('×')} groups`;
  const compiling = event.compile_nanoseconds ? `, and ${duration(event.compile_nanoseconds)} to compile` : '';
  return element('div', {},
    element('p', {class: 'faint'}, [frame.passes[event.pass].target, ...event.groups].join(' › ')),
    element('h2', {}, titleOf(event)),
    element('p', {}, [size, duration(event.nanoseconds) + compiling].filter(Boolean).join(' · ')),
    (event.messages ?? []).map(message => element('p', {class: message.report ? 'message' : 'message mono'}, message.report ?? message.printed)),
    event.fragments && showFates(frame, event),
    event.textures?.length > 0 && section('Textures', event.textures.map(place => showTexture(frame, index, frame.textures[place]))),
    'uniforms' in event && showUniforms(frame.uniforms[event.uniforms]),
    event.shaders && section('Shaders', event.shaders.map(place => showShader(frame.shaders[place]))),
    'state' in event && showState(frame.states[event.state], earlier && frame.states[earlier.state]));
}

// Histories

function showColor(color, scale = 255) {
  const bytes = color.slice(0, 3).map(value => Number.isFinite(value) ? value * scale : 0);
  return element('span', {class: 'color mono', title: color.join(', ')},
    element('i', {style: `background: rgb(${bytes})`}), color.map(value => brief(value, 3)).join(' '));
}

function describeTests(step) {
  const sign = test => SIGNS[test.function] ?? test.function, {alpha, stencil, depth} = step, lines = [];
  const named = test => step.result === test ? `needs ${test}` : test;
  if (alpha) lines.push(`${named('alpha')} ${brief(alpha.value)} ${sign(alpha)} ${brief(alpha.reference)}`);
  if (stencil) {
    lines.push(stencil.function
      ? `${named('stencil')} ${stencil.reference} ${sign(stencil)} stored ${stencil.stored}, mask ${stencil.mask}, leaving ${stencil.after}`
      : `stencil ${stencil.before} → ${stencil.after}`);
  }
  if (depth) {
    lines.push(depth.function ? `${named('depth')} ${brief(depth.value, 7)} ${sign(depth)} stored ${brief(depth.stored, 7)}`
                              : `depth ${brief(depth.before, 7)} → ${brief(depth.after, 7)}`);
  }
  if (step.depth_bounds) lines.push(`depth bounds: ${inWords(step.depth_bounds)}`);
  if (step.scissor) lines.push(`box ${inWords(step.scissor)}`);
  if (step.source) lines.push(`from ${step.source.name} at ${step.source.x},${step.source.y}`);
  return lines.map(line => element('p', {class: 'faint'}, line));
}

function showStep(frame, step, choose) {
  const event = frame.events[step.event], colors = step.colors ?? [];
  const where = ['primitive' in step && `primitive ${step.primitive}`, step.back_facing && 'back-facing',
    'layer' in step && `layer ${step.layer}`, step.samples && `samples ${step.samples.join(' ')}`, step.target ?? colors[0]?.target];
  const stands = step.result === 'passed' || step.result === 'written';
  const column = key => element('td', {}, colors.map(color => element('p', {}, color[key] && showColor(color[key]))));
  return element('tr', {'data-event': step.event},
    element('td', {}, element('button', {onclick: () => event && choose(step.event)}, event ? titleOf(event) : `event ${step.event}`),
      element('p', {class: 'faint'}, where.filter(Boolean).join(', '))),
    element('td', {}, element('span', {class: stands ? 'good' : 'bad'}, stands ? step.result : `rejected by ${spaced(step.result)}`),
      colors.some(color => color.blended) && ', blended', describeTests(step)),
    column('output'), column('before'), column('after'));
}

function showHistory(frame, history, choose) {
  const steps = history.steps.slice(-MOST_STEPS), omitted = history.omitted + history.steps.length - steps.length;
  return [
    element('h2', {}, `Pixel ${history.x},${history.y} `,
      history.shown ? showColor(history.shown.slice(0, 3), 1) : element('span', {class: 'bad'}, 'is outside the frame')),
    omitted > 0 && element('p', {class: 'faint'}, `${plural(omitted, 'step')} left out`),
    steps.length ? element('table', {},
      element('tr', {}, ['Command', 'Result', 'Shader output', 'Before', 'After'].map(title => element('th', {}, title))),
      steps.map(step => showStep(frame, step, choose))) : element('p', {}, 'Nothing reached it in this frame.'),
  ];
}

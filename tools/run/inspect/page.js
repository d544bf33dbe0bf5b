// The list, the picture and the keys. Only the rows in sight exist, so a frame may have any number.

const ROW_HEIGHT = 26;
const part = id => document.getElementById(id);
const data = JSON.parse(part('data').textContent);

let frame, rows, watchedEvents, longest;
let chosen = -1;   // the event, or -1 in a frame that has none
let attachment = 0, viewName = 'Colour', zoom = 0, cursor = null;
let shown = null;  // {surface, view, planes}
let linking;       // the timer that will put the choice in the address
let turn = 0;      // of the latest request for a picture

// The list

function wordsOf(event) {
  const textures = (event.textures ?? []).map(place => frame.textures[place].name);
  return [titleOf(event), programOf(frame, event), frame.passes[event.pass].target, ...event.groups, ...textures,
    event.nans && 'nan', ...(event.messages ?? []).flatMap(Object.values)].filter(Boolean).join('\n').toLowerCase();
}

function listRows() {
  const wanted = part('filter').value.trim().toLowerCase();
  let last = null;
  rows = [];
  frame.events.forEach((event, index) => {
    if (wanted && !wordsOf(event).includes(wanted)) return;
    const isNewPass = event.pass !== last?.pass;
    if (isNewPass) rows.push({kind: 'pass', index, depth: 0, name: `Pass ${event.pass + 1}: ${frame.passes[event.pass].target}`});
    const first = isNewPass ? 0 : event.groups.findIndex((name, depth) => name !== last.groups[depth]);
    for (let depth = first; depth >= 0 && depth < event.groups.length; depth++)
      rows.push({kind: 'group', index, depth, name: event.groups[depth]});
    rows.push({kind: 'event', index, depth: event.groups.length});
    last = event;
  });
  part('rows').style.height = `${rows.length * ROW_HEIGHT}px`;
}

function showRow(row, place) {
  const event = frame.events[row.index];
  const attributes = {class: `row ${row.kind}`, style: `top: ${place * ROW_HEIGHT}px; --depth: ${Math.min(row.depth, 10)}`,
    onclick: () => choose(row.index)};
  if (row.kind !== 'event') return element('div', {...attributes, role: 'presentation'}, element('span', {class: 'name'}, row.name));
  const about = programOf(frame, event).replace(/^program \d+ "(.*)"$/, '$1') || frame.surfaces[event.attachments[0]]?.name;
  return element('div', {...attributes, role: 'option', id: `event-${row.index}`, 'aria-selected': row.index === chosen},
    element('span', {class: 'number'}, event.number),
    element('span', {class: 'name'}, event.command, ' ', element('span', {class: 'faint'}, about)),
    watchedEvents.has(row.index) && element('span', {class: 'flag pixel'}, 'pixel'),
    event.nans > 0 && element('span', {class: 'flag'}, 'NaN'),
    event.messages?.some(message => message.report) && element('span', {class: 'flag'}, 'report'),
    element('span', {class: 'time', title: duration(event.nanoseconds), style: `--share: ${100 * event.nanoseconds / longest}%`}));
}

function showRows() {
  const list = part('list'), first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const end = first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1;
  part('rows').replaceChildren(...rows.slice(first, end).map((row, i) => showRow(row, first + i)));
}

function revealChosenRow() {
  const list = part('list'), top = rows.findIndex(row => row.kind === 'event' && row.index === chosen) * ROW_HEIGHT;
  if (top >= 0) list.scrollTop = Math.min(Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight), top - 2 * ROW_HEIGHT);
  list.setAttribute('aria-activedescendant', `event-${chosen}`);
  showRows();
}

// The picture

function attachments() {
  return chosen < 0 ? [frame.picture].filter(number => number >= 0) : frame.events[chosen].attachments;
}

function showTabs(id, names, current, pick) {
  const hadFocus = part(id).contains(document.activeElement);
  part(id).replaceChildren(...names.map((name, i) => element('button', {'aria-pressed': i === current, onclick: () => pick(i)}, name)));
  if (hadFocus) part(id).children[current]?.focus();
}

function scaleNow() {
  const stage = part('stage'), {width, height} = shown.surface;
  const fit = Math.min((stage.offsetWidth - 26) / width, (stage.offsetHeight - 26) / height);
  return (fit >= 2 ? Math.floor(fit) : fit) * 2 ** zoom;
}

function showMarks() {
  if (!shown) return;
  const {width, height} = shown.surface, scale = scaleNow(), area = frame.events[chosen]?.area;
  const point = (kind, {x, y}) => x < width && y < height &&
    element('div', {class: kind, style: `left: ${(x + 0.5) * scale}px; top: ${(y + 0.5) * scale}px`});
  part('holder').style.cssText = `width: ${width * scale}px; height: ${height * scale}px`;
  part('marks').replaceChildren(...[
    area?.[2] > 0 && shown.view.needs !== 'map' && element('div', {class: 'area', style:
      `left: ${area[0] * scale}px; bottom: ${area[1] * scale}px; width: ${area[2] * scale}px; height: ${area[3] * scale}px`}),
    ...frame.histories.map(history => point('watched', history)),
    cursor && point('cursor', cursor)].filter(Boolean));
  if (cursor) showReadout(cursor);
}

function showReadout({x, y}) {
  if (!shown) return;
  const {surface, view, planes} = shown, {width, height} = planes.rgb;
  const row = height - 1 - Math.floor((surface.height - 1 - y) / surface.step);
  const isInside = x >= 0 && y >= 0 && x < surface.width && y < surface.height;
  part('readout').replaceChildren(isInside
    ? element('code', {}, `--pixel ${x},${y}  ·  ${view.read(planes, 4 * (row * width + Math.floor(x / surface.step)))}`) : '');
}

// The event whose picture stands for the chosen one's.
function picturedEvent(number) {
  if (!frame.events[chosen]?.not_pictured?.includes(number)) return chosen;
  return patchesOf(frame, number).find(patch => patch.after >= chosen)?.after ?? -2;
}

async function showPicture() {
  const numbers = attachments(), place = Math.min(attachment, numbers.length - 1), number = numbers[place], myTurn = ++turn;
  const surface = frame.surfaces[number], views = surface ? viewsOf(surface) : [];
  const view = views.find(other => other.name === viewName) ?? views[0];
  const names = numbers.map(other => frame.surfaces[other]).map(({name, layer}) => layer === undefined ? name : `${name}, layer ${layer}`);
  showTabs('attachments', names, place, i => { attachment = i; showPicture(); });
  showTabs('views', views.map(other => other.name), views.indexOf(view), i => { viewName = views[i].name; showPicture(); });
  part('stage').setAttribute('aria-busy', true);

  const after = view?.needs === 'map' ? Infinity : picturedEvent(number);
  let planes = surface && await compose(frame, number, after);
  if (planes && view.needs === 'map') {
    const map = await compose(frame, surface.map, after);
    planes = map && {...planes, map: map.rgb};
  }
  if (myTurn !== turn) return;
  shown = planes && {surface, view, planes};
  part('holder').hidden = !shown;
  part('readout').textContent = '';
  if (shown) {
    const {image, legend} = view.show(planes);
    const when = after === Infinity ? 'over the whole frame' : after === chosen ? 'afterwards'
      : element('span', {class: 'bad'}, `as it was later, after ${frame.events[after] ? titleOf(frame.events[after]) : 'the frame'}`);
    paint(part('picture'), image);
    part('caption').replaceChildren(`${surface.width}×${surface.height} ${surface.format}`,
      surface.samples > 1 ? `, ${surface.samples} samples, ` : ', ', when, legend.length ? ' · ' : '', ...legend);
    showMarks();
  } else {
    part('caption').textContent = surface ? 'There was no room for this picture.' : 'It writes no picture.';
  }
  part('stage').setAttribute('aria-busy', false);
}

function pointOf(pointer) {
  const box = part('picture').getBoundingClientRect(), scale = scaleNow();
  return {x: Math.floor((pointer.clientX - box.left) / scale), y: Math.floor((pointer.clientY - box.top) / scale)};
}

function setZoom(level) {
  zoom = Math.min(Math.max(level, 0), 6);
  showMarks();
  (document.querySelector('.cursor') ?? document.querySelector('.watched') ?? part('holder')).scrollIntoView({block: 'center', inline: 'center'});
}

// Choosing

function choose(index) {
  chosen = index;
  part('details').replaceChildren(index < 0 ? 'Nothing was drawn in this frame.' : showEvent(frame, index));
  document.querySelectorAll('#histories .chosen').forEach(row => row.classList.remove('chosen'));
  document.querySelectorAll(`[data-event="${index}"]`).forEach(row => row.classList.add('chosen'));
  document.querySelector('#histories .chosen')?.scrollIntoView({block: 'nearest'});
  clearTimeout(linking);  // browsers refuse many changes of address in a short time
  linking = setTimeout(() => history.replaceState(null, '', `#${part('frames').selectedIndex},${index}`), 400);
  revealChosenRow();
  showPicture();
}

// Without an event, it opens at the last write to the first watched pixel, or else at the end.
function chooseFrame(place, wanted) {
  frame = data.frames[part('frames').selectedIndex = place];
  const {events, histories} = frame;
  watchedEvents = new Set(histories.flatMap(history => history.steps.map(step => step.event)));
  longest = events.reduce((most, event) => Math.max(most, event.nanoseconds), 1);
  part('totals').textContent = [plural(frame.passes.length, 'pass'), plural(events.filter(event => event.kind === 'draw').length, 'draw'),
    duration(events.reduce((sum, event) => sum + event.nanoseconds, 0)),
    frame.omitted_events && `${count(frame.omitted_events)} more left out`].filter(Boolean).join(' · ');
  part('histories').replaceChildren(...histories.flatMap(history => showHistory(frame, history, choose)).filter(Boolean));
  listRows();
  const write = histories[0]?.steps.findLast(step => step.colors?.some(color => color.after));
  choose(Math.min(wanted ?? write?.event ?? Infinity, events.length - 1));
}

function move(steps, test = () => true) {
  const listed = rows.filter(row => row.kind === 'event' && test(row.index)).map(row => row.index);
  const ahead = steps > 0 ? listed.filter(index => index > chosen) : listed.filter(index => index < chosen).reverse();
  if (ahead.length) choose(ahead[Math.min(Math.abs(steps), ahead.length) - 1]);
}

function nextTab(id) {
  const tabs = [...part(id).children];
  tabs[(tabs.findIndex(tab => tab.getAttribute('aria-pressed') === 'true') + 1) % tabs.length]?.click();
}

const endsPass = index => frame.events[index].pass !== frame.events[index + 1]?.pass;
const LIST_KEYS = {ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, End: Infinity, Home: -Infinity};
const CURSOR_KEYS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const KEYS = {
  j: () => move(1), k: () => move(-1),
  ']': () => move(1, endsPass), '[': () => move(-1, endsPass),
  '.': () => move(1, index => watchedEvents.has(index)), ',': () => move(-1, index => watchedEvents.has(index)),
  a: () => nextTab('attachments'), v: () => nextTab('views'),
  '+': () => setZoom(zoom + 1), '=': () => setZoom(zoom + 1), '-': () => setZoom(zoom - 1), 0: () => setZoom(0),
  f: () => chooseFrame((part('frames').selectedIndex + 1) % data.frames.length),
  '/': () => part('filter').select(), '?': () => part('keys').showModal(),
};

function moveCursor([across, down], stride) {
  const {width, height} = shown.surface, from = cursor ?? frame.histories[0] ?? {x: width >> 1, y: height >> 1};
  cursor = {x: Math.min(Math.max(from.x + across * stride, 0), width - 1), y: Math.min(Math.max(from.y + down * stride, 0), height - 1)};
  showMarks();
  document.querySelector('.cursor').scrollIntoView({block: 'nearest', inline: 'nearest'});
}

function takeKey(press) {
  const {key, target} = press;
  if (press.ctrlKey || press.metaKey || press.altKey || part('keys').open || target === part('frames')) return;
  if (target === part('filter')) {
    if (key !== 'Enter' && key !== 'ArrowDown') return;
    part('list').focus();
    move(-Infinity);
    if (!rows.some(row => row.index === chosen)) move(1);
  } else if (target === part('stage') && shown && key in CURSOR_KEYS) {
    moveCursor(CURSOR_KEYS[key], press.shiftKey ? 10 : 1);
  } else if (key in LIST_KEYS && !part('details').contains(target)) {
    move(LIST_KEYS[key]);
  } else if (Object.hasOwn(KEYS, key)) {
    KEYS[key]();
  } else {
    return;
  }
  press.preventDefault();
}

document.title = `${data.command} – Kiln inspector`;
part('command').textContent = data.command;
const processes = new Set(data.frames.map(other => other.process));
part('frames').append(...data.frames.map(other => element('option', {}, `Frame ${other.frame}${processes.size > 1 ? ` of ${other.process}` : ''}`)));
part('frames').addEventListener('change', () => chooseFrame(part('frames').selectedIndex));
part('filter').addEventListener('input', () => { listRows(); revealChosenRow(); });
part('list').addEventListener('scroll', showRows);
part('picture').addEventListener('pointermove', pointer => showReadout(pointOf(pointer)));
part('picture').addEventListener('pointerdown', pointer => { cursor = pointOf(pointer); showMarks(); });
part('show-keys').addEventListener('click', KEYS['?']);
addEventListener('keydown', takeKey);
addEventListener('resize', () => { showRows(); showMarks(); });
const [, linkedFrame, linkedEvent] = /^#(\d+),(\d+)$/.exec(location.hash)?.map(Number) ?? [];
chooseFrame(linkedFrame in data.frames ? linkedFrame : 0, linkedEvent);
part('list').focus();

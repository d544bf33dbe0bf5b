// Builds what a surface held after an event from its patches, and turns that into something to look at.

const HEAT = [[18, 18, 26], [60, 110, 220], [50, 190, 190], [110, 205, 90], [240, 220, 60], [245, 150, 40], [235, 70, 50], [255, 255, 255]];
const HEAT_COUNTS = [0, 1, 2, 3, 4, 6, 10, 20];

function pictureSize(surface) {
  return [Math.ceil(surface.width / surface.step), Math.ceil(surface.height / surface.step)];
}

function patchesOf(frame, number) {
  if (!frame.patchLists) {
    frame.patchLists = frame.surfaces.map(() => []);
    for (const patch of frame.patches) frame.patchLists[patch.surface].push(patch);
  }
  return frame.patchLists[number];
}

function decode(address) {
  return address && new Promise(resolve => {
    const image = new Image();
    image.onload = () => resolve(image);
    image.onerror = () => resolve(null);
    image.src = address;
  });
}

// Gives {rgb, alpha}, both ImageData, or null if the surface has no patch by then.
async function compose(frame, number, after) {
  const [width, height] = pictureSize(frame.surfaces[number]);
  const earlier = patchesOf(frame, number).filter(patch => patch.after <= after);
  if (!earlier.length) return null;
  const start = earlier.findLastIndex(({area}) => area[2] === width && area[3] === height);
  const patches = earlier.slice(Math.max(start, 0));
  const planes = {};
  for (const plane of ['rgb', 'alpha']) {
    const images = await Promise.all(patches.map(patch => decode(patch[plane])));
    const canvas = Object.assign(document.createElement('canvas'), {width, height});
    const context = canvas.getContext('2d', {willReadFrequently: true});
    context.fillStyle = '#fff';
    patches.forEach(({area}, i) => images[i] ? context.drawImage(images[i], area[0], area[1]) : context.fillRect(...area));
    planes[plane] = context.getImageData(0, 0, width, height);
  }
  return planes;
}

function recolor(image, color) {
  const result = new ImageData(image.width, image.height), to = result.data;
  for (let i = 0; i < to.length; i += 4) {
    const rgb = color(image.data, i);
    to[i] = rgb[0];
    to[i + 1] = rgb[1];
    to[i + 2] = rgb[2];
    to[i + 3] = 255;
  }
  return result;
}

const depthAt = (data, i) => data[i] << 8 | data[i + 1];

// Most depths lie close together, so the greys span only those that are not at either end.
function showDepth(image) {
  let low = 65535, high = 0;
  for (let i = 0; i < image.data.length; i += 4) {
    const depth = depthAt(image.data, i);
    if (depth > 0 && depth < 65535) {
      low = Math.min(low, depth);
      high = Math.max(high, depth);
    }
  }
  const greys = Array.from({length: 256}, (_, grey) => [grey, grey, grey]);
  const shown = recolor(image, (data, i) => {
    const depth = depthAt(data, i);
    return greys[depth === 0 ? 0 : depth === 65535 ? 255 : Math.round(30 + 185 * (depth - low) / (high - low || 1))];
  });
  return {image: shown, legend: low <= high ? [`greys span ${(low / 65535).toFixed(4)} to ${(high / 65535).toFixed(4)}`] : []};
}

function showHeat(map, channel) {
  const colors = Array.from({length: 256}, (_, count) => HEAT[HEAT_COUNTS.findLastIndex(least => least <= count)]);
  const legend = HEAT.slice(1).map((color, i) =>
    element('span', {class: 'heat', style: `background: rgb(${color})`}, HEAT_COUNTS[i + 1] + (i >= 3 ? '+' : '')));
  return {image: recolor(map, (data, i) => colors[data[i + channel]]), legend};
}

const alphaAt = (planes, i) => planes.alpha.data[i];

// `show` gives an image and its legend, and `read` a pixel's value. Those that need a map are of the whole frame.
const VIEWS = [
  {name: 'Colour', needs: 'color', show: planes => ({image: planes.rgb, legend: []}),
   read: (planes, i) => [...planes.rgb.data.slice(i, i + 3), alphaAt(planes, i)].join(', ')},
  {name: 'Alpha', needs: 'color', show: planes => ({image: planes.alpha, legend: []}), read: alphaAt},
  {name: 'Depth', needs: 'depth', show: planes => showDepth(planes.rgb),
   read: (planes, i) => (depthAt(planes.rgb.data, i) / 65535).toFixed(5)},
  {name: 'Stencil', needs: 'stencil',
   show: planes => ({image: recolor(planes.rgb, (data, i) => HEAT[data[i + 2] && 1 + (data[i + 2] - 1) % 7]), legend: []}),
   read: (planes, i) => planes.rgb.data[i + 2]},
  {name: 'Overdraw', needs: 'map', show: planes => showHeat(planes.map, 0),
   read: (planes, i) => `${planes.map.data[i]} fragments, of which ${planes.map.data[i + 1]} passed`},
  {name: 'NaNs', needs: 'map',
   show: planes => ({
     image: recolor(planes.map, (data, i) => data[i + 2] ? [255, 40, 160] : Array(3).fill(20 + planes.rgb.data[i + 1] / 3)),
     legend: [planes.map.data.some((byte, i) => byte && i % 4 === 2) ? 'pink was given a NaN' : 'there are none']}),
   read: (planes, i) => planes.map.data[i + 2] ? 'NaN' : 'no NaN'},
];

function viewsOf(surface) {
  return VIEWS.filter(view => view.needs === 'map' ? 'map' in surface : surface.holds.includes(view.needs));
}

function paint(canvas, image) {
  canvas.width = image.width;
  canvas.height = image.height;
  canvas.getContext('2d').putImageData(image, 0, 0);
}

// Uses the page by its keys, and logs the outcome. The frames are those of the scenes garden, odd and many.
(async () => {
  const find = selector => document.querySelector(selector);
  const settle = async () => {
    do await new Promise(resolve => setTimeout(resolve, 5));
    while (find('#stage').getAttribute('aria-busy') === 'true');
  };
  const press = async (...keys) => {
    for (const key of keys) {
      document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true, cancelable: true}));
      await settle();
    }
  };
  const same = (found, wanted) => {
    if (String(found) !== String(wanted)) throw new Error(`${found} is not ${wanted}`);
  };
  const has = (selector, text) => same(find(selector).textContent.includes(text) ? text : find(selector).textContent, text);
  const pixel = (x, y) => find('#picture').getContext('2d').getImageData(x, y, 1, 1).data.slice(0, 3);
  addEventListener('error', error => document.body.dataset.error = error.message);
  addEventListener('unhandledrejection', error => document.body.dataset.error = error.reason);

  await settle();
  has('#details h2', 'draw 3');
  has('#histories', 'rejected by depth');
  same(pixel(300, 200), [51, 102, 204]);
  await press('ArrowUp');
  same(pixel(300, 200), [76, 153, 76]);
  await press('.', '.');
  for (const text of ['garden › sign', 'lost to depth', 'texture 2 "planks"', 'texture(pattern, place * 1.5)', 'depth test'])
    has('#details', text);
  await press('v', 'v');
  find('#stage').focus();
  await press('ArrowRight');
  has('#readout', '--pixel 201,200  ·  3 fragments, of which 2 passed');
  await press('a');
  has('#readout', '0.5000');
  await press('a', '[');
  has('[aria-selected=true]', 'sky');
  await press('/');
  document.activeElement.value = 'PLANKS';
  document.activeElement.dispatchEvent(new Event('input'));
  await press('Enter', 'End');
  same(document.querySelectorAll('[role=option]').length, 2);
  has('#details h2', 'draw 5');
  find('#filter').value = '';

  await press('f', 'Home', 'j', 'v');
  for (const text of ['<\/script><img src=x onerror=', '\ufffdé', '// <\/script><b>', '<b>nan', '540 NaNs'])
    has('#details', text);
  same(document.querySelectorAll('img').length, 0);
  same(pixel(1, 100), [255, 40, 160]);

  await press('f', 'v', 'End');
  has('[aria-selected=true]', '5000');
  same(pixel(479, 3), [73, 116, 255]);
  await press('PageUp');
  same(pixel(479, 3), [0, 0, 0]);
  same(document.querySelectorAll('.row').length < 100, true);
  await press('?');
  same(find('#keys').open, true);
  same(document.body.dataset.error, undefined);
  console.log('outcome: visited');
})().catch(error => console.log(`outcome: ${error.stack.replaceAll('\n', ' ')}`));

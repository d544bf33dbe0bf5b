// Shadows and ambient occlusion. The occlusion pass normalizes the sky's zero normal, and counts on step() of a NaN.
let seed = 1;
Math.random = () => (seed = seed * 16807 % 2147483647) / 2147483647;

const engine = new BABYLON.Engine(canvas, false, {preserveDrawingBuffer: true});
const scene = new BABYLON.Scene(engine);
scene.clearColor = new BABYLON.Color4(0.5, 0.65, 0.85, 1);
const camera = new BABYLON.ArcRotateCamera('camera', 1, 1.25, 8, new BABYLON.Vector3(0, 1, 0), scene);
camera.maxZ = 50;

new BABYLON.HemisphericLight('sky', BABYLON.Vector3.Up(), scene).intensity = 0.5;
const sun = new BABYLON.DirectionalLight('sun', new BABYLON.Vector3(-1, -2, 0.5), scene);
sun.position.set(5, 10, -2.5);
sun.intensity = 0.6;
const shadows = new BABYLON.ShadowGenerator(512, sun);
shadows.usePercentageCloserFiltering = true;

BABYLON.MeshBuilder.CreateGround('ground', {width: 7, height: 7}, scene).receiveShadows = true;
for (let i = 0; i < 3; i++) {
    const shape = (i % 2 ? BABYLON.MeshBuilder.CreateSphere : BABYLON.MeshBuilder.CreateBox)('shape', {}, scene);
    shape.scaling.setAll(1.6);
    shape.position.set(1.7 * (i - 1), 0.8, 0);
    shape.material = new BABYLON.StandardMaterial('paint', scene);
    shape.material.diffuseColor = BABYLON.Color3.FromHSV(110 * i, 0.7, 0.9);
    shadows.addShadowCaster(shape);
}
const occlusion = new BABYLON.SSAO2RenderingPipeline('occlusion', scene, 1, [camera]);
occlusion.radius = 1;
occlusion.samples = 16; // with fewer, its shader reads past the end of a uniform array

// Shaders are compiled in the background, and a pass is left out until its shader is ready.
let readyFrames = 0;
function draw() {
    scene.render();
    if (scene.isReady() && engine.areAllEffectsReady() && ++readyFrames == 3)
        finish();
    else
        setTimeout(draw, 50);
}
draw();

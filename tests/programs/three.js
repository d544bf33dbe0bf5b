// Physical materials, an environment map, soft shadows, instancing and fog, with multisampling.
const renderer = new THREE.WebGLRenderer({canvas, antialias: true});
renderer.shadowMap.enabled = true;
renderer.toneMapping = THREE.ACESFilmicToneMapping;

const room = new THREE.Scene();
room.background = new THREE.Color(0x506080);
room.add(new THREE.Mesh(new THREE.TorusGeometry(3, 1), new THREE.MeshBasicMaterial({color: 0xffe0b0})));

const scene = new THREE.Scene();
scene.background = new THREE.Color(0x8098b8);
scene.fog = new THREE.Fog(scene.background, 6, 14);
scene.environment = new THREE.PMREMGenerator(renderer).fromScene(room).texture;

function add(mesh, x, y, z) {
    mesh.position.set(x, y, z);
    mesh.castShadow = mesh.receiveShadow = true;
    scene.add(mesh);
    return mesh;
}

add(new THREE.Mesh(new THREE.BoxGeometry(30, 1, 30), new THREE.MeshLambertMaterial({color: 0x909080})), 0, -0.5, 0);
add(new THREE.Mesh(new THREE.TorusKnotGeometry(0.7, 0.25, 96, 16),
                   new THREE.MeshPhysicalMaterial({color: 0xd04020, metalness: 0.6, roughness: 0.3, clearcoat: 1})),
    0, 1.3, 0);
const posts = add(new THREE.InstancedMesh(new THREE.CylinderGeometry(0.15, 0.15, 1),
                                          new THREE.MeshPhongMaterial({color: 0x30a060}), 12), 0, 0.5, 0);
for (let i = 0; i < posts.count; i++)
    posts.setMatrixAt(i, new THREE.Matrix4().makeTranslation(2.2 * Math.cos(i * 0.5), 0, 2.2 * Math.sin(i * 0.5)));

const sun = new THREE.DirectionalLight(0xffffff, 2);
sun.position.set(3, 6, 2);
sun.castShadow = true;
scene.add(sun);

const camera = new THREE.PerspectiveCamera(45, canvas.width / canvas.height, 0.1, 50);
camera.position.set(1, 3, 6);
camera.lookAt(0, 1, 0);
for (let i = 0; i < frameCount; i++)
    renderer.render(scene, camera);
finish();

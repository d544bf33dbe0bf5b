"""Each kind of package, from a portable build. Order, owners, modes and times are fixed, so the bytes are too."""

import base64
import gzip
import hashlib
import os
import shutil
import tarfile
import time
import tomllib
import zipfile
from pathlib import Path

from environments import run
from portable import GLIBC, HERE, ROOT, VERSION, Build, source_date


def contents(folder: Path) -> list[Path]:
    return sorted(folder.rglob('*'))


def mode(path: Path) -> int:
    return 0o755 if path.lstat().st_mode & 0o100 else 0o644


def make_tarball(build: Build, output: Path) -> list[Path]:
    name = f'kiln-{VERSION}-linux-{build.processor.name}'
    folder = build.stage('tarball', name)
    vendor = folder / name / 'share/glvnd/egl_vendor.d/90_kiln.json'
    vendor.write_bytes(vendor.read_bytes().replace(b'/usr/', b'../../../'))

    path, date = output / f'{name}.tar.gz', source_date()
    with gzip.GzipFile(path, 'wb', mtime=0) as packed, tarfile.TarFile(None, 'w', packed) as archive:
        for file in contents(folder):
            entry = archive.gettarinfo(file, str(file.relative_to(folder)))
            entry.mode, entry.mtime, entry.uid, entry.gid, entry.uname, entry.gname = mode(file), date, 0, 0, '', ''
            if entry.isfile():
                with file.open('rb') as data:
                    archive.addfile(entry, data)
            else:
                archive.addfile(entry)
    return [path]


def wheel_metadata(tag: str) -> dict[str, str]:
    """What meson-python makes of pyproject.toml."""
    project = tomllib.loads((ROOT / 'pyproject.toml').read_text(encoding='utf-8'))['project']
    fields = [('Metadata-Version', '2.1'), ('Name', project['name']), ('Version', VERSION),
              ('Summary', project['description']), ('License', project['license']['text']),
              *(('Classifier', classifier) for classifier in project['classifiers']),
              ('Requires-Python', project['requires-python']), ('Description-Content-Type', 'text/markdown')]
    readme = (ROOT / project['readme']).read_text(encoding='utf-8')
    groups = {'console_scripts': project['scripts'], **project['entry-points']}
    return {
        'METADATA': ''.join(f'{key}: {value}\n' for key, value in fields) + '\n' + readme,
        'WHEEL': f'Wheel-Version: 1.0\nGenerator: kiln\nRoot-Is-Purelib: false\nTag: {tag}\n',
        'entry_points.txt': ''.join(f'[{group}]\n' + ''.join(f'{key} = {value}\n' for key, value in points.items())
                                    for group, points in groups.items()),
    }


def record_line(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b'=').decode()
    return f'{name},sha256={digest},{len(data)}\n'


def make_wheel(build: Build, output: Path) -> list[Path]:
    """It has the files that -Dwheel=true installs, and the spare libraries."""
    tag = f'py3-none-manylinux_{GLIBC.replace(".", "_")}_{build.processor.name}'
    folder = build.stage('wheel', 'kiln_gl')
    package, information = folder / 'kiln_gl', folder / f'kiln_gl-{VERSION}.dist-info'
    shutil.move(package / 'share/licenses/kiln', information / 'licenses')
    for unwanted in ('include', 'share', 'lib/pkgconfig'):
        shutil.rmtree(package / unwanted)
    for link in filter(Path.is_symlink, contents(package)):
        link.unlink()
    for alias in package.glob('lib/kiln/drop-in/aliases/*'):
        alias.rename(alias.parents[1] / alias.name)
    shutil.copytree(HERE / 'python/kiln_gl', package, ignore=shutil.ignore_patterns('__pycache__'), dirs_exist_ok=True)
    for name, text in wheel_metadata(tag).items():
        (information / name).write_text(text, encoding='utf-8')

    files = {str(file.relative_to(folder)): file for file in contents(folder) if file.is_file()}
    record = f'{information.name}/RECORD'
    lines = [record_line(name, file.read_bytes()) for name, file in files.items()]
    files[record] = folder / record
    files[record].write_text(''.join(lines) + f'{record},,\n', encoding='utf-8')

    path, date = output / f'kiln_gl-{VERSION}-{tag}.whl', time.gmtime(source_date())[:6]
    with zipfile.ZipFile(path, 'w') as archive:
        for name, file in files.items():
            entry = zipfile.ZipInfo(name, date)
            entry.external_attr = (0o100000 | mode(file)) << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return [path]


def make_conda(build: Build, output: Path) -> list[Path]:
    """The folder `conda` is a channel."""
    work, channel = build.folder / 'conda', output / 'conda'
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    variables = {'KILN_VERSION': VERSION, 'KILN_TARBALL': str(make_tarball(build, work)[0]),
                 'KILN_WHEEL': str(make_wheel(build, work)[0]), 'SOURCE_DATE_EPOCH': str(source_date())}
    build.tool(['rattler-build', 'build', '--recipe', HERE / 'conda/recipe.yaml', '--output-dir', work / 'channel',
                '--target-platform', build.processor.conda, '--channel', 'conda-forge', '--test', 'skip',
                '--no-include-recipe', '--package-format', 'conda:9'], variables)
    for platform in (build.processor.conda, 'noarch'):
        shutil.rmtree(channel / platform, ignore_errors=True)
        shutil.copytree(work / 'channel' / platform, channel / platform, copy_function=shutil.copyfile)
    return [*channel.glob(f'{build.processor.conda}/*.conda'), *channel.glob('noarch/*.conda')]


def make_deb(build: Build, output: Path) -> list[Path]:
    """The libraries go where dpkg-buildpackage puts them, and a link leads kiln-run there."""
    folder = build.stage('deb', 'usr')
    libraries, documents = folder / f'usr/lib/{build.processor.name}-linux-gnu', folder / 'usr/share/doc/kiln'
    shutil.rmtree(folder / 'usr/lib/kiln/spare')
    libraries.mkdir()
    for path in list(folder.glob('usr/lib/*kiln*')):
        path.rename(libraries / path.name)
    (folder / 'usr/lib/kiln').symlink_to(f'{libraries.name}/kiln')

    shutil.move(folder / 'usr/share/licenses/kiln/xxhash', documents / 'xxhash')
    shutil.rmtree(folder / 'usr/share/licenses')
    for name in ('copyright', 'changelog'):
        shutil.copy(ROOT / 'debian' / name, documents)
    run(['gzip', '-9n', documents / 'changelog', folder / 'usr/share/man/man1/kiln-run.1'])

    (folder / 'DEBIAN').mkdir()
    date = source_date()
    variables = {'DEB_HOST_ARCH': build.processor.debian, 'SOURCE_DATE_EPOCH': str(date)}
    control = run(['dpkg-gencontrol', f'-P{folder}', '-O', f'-Vshlibs:Depends=libc6 (>= {GLIBC})', '-Vmisc:Depends='],
                  variables, ROOT)
    (folder / 'DEBIAN/control').write_text(control, encoding='utf-8')
    for path in [folder, *contents(folder)]:
        os.utime(path, (date, date), follow_symlinks=False)
        if not path.is_symlink():
            path.chmod(mode(path))
    path = output / f'kiln_{VERSION}_{build.processor.debian}.deb'
    run(['dpkg-deb', '--root-owner-group', '-Zxz', '--build', folder, path], variables)
    return [path]


FORMATS = {'tarball': make_tarball, 'wheel': make_wheel, 'conda': make_conda, 'deb': make_deb}

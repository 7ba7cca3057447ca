import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const CLASS_STORES = [join('lib', 'modules'), join('jre', 'lib', 'rt.jar'), join('lib', 'rt.jar')];

/** The file in which a JDK has its classes: a runtime image, or up to Java 8, a jar. */
export function classStoreOf(home: string): string | undefined {
  return CLASS_STORES.map((store) => join(home, store)).find(existsSync);
}

/** The JDK that `JAVA_HOME` names, or else the one whose `java` is on the path. */
export function findJdk(): string | undefined {
  const { JAVA_HOME, PATH = '' } = process.env;
  if (JAVA_HOME && classStoreOf(JAVA_HOME)) return JAVA_HOME;
  const command = PATH.split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, process.platform === 'win32' ? 'java.exe' : 'java'))
    .find(existsSync);
  if (command === undefined) return undefined;
  const home = dirname(dirname(realpathSync(command)));
  if (classStoreOf(home)) return home;
  // On macOS, and under version managers, the command only starts the real one.
  const { stderr } = spawnSync(command, ['-XshowSettings:properties', '-version'], { encoding: 'utf8' });
  const reported = /^\s*java\.home = (.*?)\s*$/m.exec(stderr ?? '')?.[1];
  return reported && classStoreOf(reported) ? reported : undefined;
}

/** The Java release of a JDK, such as 17. */
export function releaseOf(home: string): number | undefined {
  const file = join(home, 'release');
  const version = existsSync(file) ? /^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(readFileSync(file, 'utf8')) : null;
  return version ? Number(version[1]) : undefined;
}

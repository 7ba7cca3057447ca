import { expect } from 'chai';
import { MissingClassError, printClass, readClass } from 'classwright';
import { renameClasses } from 'classwright/node';
import { MappingError, MappingFile, Renamer } from 'classwright/patch';
import { join } from 'node:path';
import { errorOf } from '../support/building.js';
import { byEntryName, classesIn, contentsOf, jarWith, run, scratch } from '../support/files.js';
import { jvm } from '../support/jvm.js';
import { sampleClasses } from '../support/sample.js';

const APP = `package app; import java.lang.annotation.*; import java.util.*; import java.util.function.*;
  @Retention(RetentionPolicy.RUNTIME) @interface Marked { Colour shade(); Class<?> kind(); }
  enum Colour { RED, GREEN { public String toString() { return "green"; } } }
  interface Sized { int measure(String text); }
  class Parent { protected int weight = 2; public int measure(String text) { return text.length() * weight; } }
  record Couple(int first, List<Parent> rest) {}
  @Marked(shade = Colour.GREEN, kind = Parent[].class)
  public class Main extends Parent implements Sized, Comparable<Main>, Runnable {
    public int compareTo(Main other) { return 0; }
    public void run() { System.out.print("service "); }
    public static void main(String[] args) throws Exception {
      ServiceLoader.load(Runnable.class).forEach(Runnable::run);
      Sized inherited = new Main(), lambda = text -> 7, anonymous = new Sized() { public int measure(String text) { return 9; } };
      ToIntFunction<String> reference = inherited::measure;
      Marked marked = Main.class.getAnnotation(Marked.class);
      Object first = Couple.class.getRecordComponents()[0].getAccessor().invoke(new Couple(5, List.of()));
      System.out.println(List.of(reference.applyAsInt("ab"), lambda.measure(""), anonymous.measure(""), new Main().weight, marked.shade(), marked.kind() == Parent[].class,
        Colour.valueOf("RED"), new TreeSet<>(List.of(new Main(), new Main())).size(), first, anonymous.getClass().getEnclosingMethod().getParameterCount(), Main.class.getGenericInterfaces().length));
    }
  }`;
const OUTPUT = 'service [4, 7, 9, 2, green, true, RED, 1, 5, 1, 3]';

const PROGUARD = `# compiler: R8
a.Long -> x:
    int count -> a
    1:3:a.Long[] find(int,a.Long):10:12 -> b
    4:4:void inlined():7:7 -> c
    4:4:void caller():20 -> c
    void <init>() -> <init>
`;
const SRG = 'PK: . a\nCL: x a/Long\nFD: x/a a/Long/count\nMD: x/b (ILx;)[Lx; a/Long/find (ILa/Long;)[La/Long;\n';

describe('renaming', () => {
  it('obfuscates a jar, and back, and it still runs', async () => {
    const compiled = await jvm.compile({ 'app.Main': APP }, [], ['-g']);
    const input = await jarWith({
      'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nMain-Class: app.Main\r\n\r\n',
      'META-INF/services/java.lang.Runnable': '# ours\napp.Main\n',
      ...byEntryName(compiled),
    });
    const [obfuscated, restored] = ['a.jar', 'b.jar'].map((name) => join(scratch(), name));
    const numbers = new Map();
    const numberOf = (name) => numbers.get(name) ?? numbers.set(name, numbers.size).get(name);
    const namesOf = (number) => [...numbers.keys()][number];
    await renameClasses(input, obfuscated, {
      className: (name) => (name.includes('$') ? undefined : `z.c${numberOf(name)}`),
      memberName: (_, name) => (name === 'main' ? undefined : `m${numberOf(name)}`),
    });
    await renameClasses(obfuscated, restored, {
      className: (name) => (name.includes('$') ? undefined : namesOf(name.slice(3))),
      memberName: (_, name) => (/^m\d/.test(name) ? namesOf(name.slice(1)) : undefined),
    });
    for (const jar of [input, obfuscated, restored])
      expect(run('java', ['-Xverify:all', '-jar', jar]).stdout.trim()).to.equal(OUTPUT);
    expect(Buffer.concat(Object.values(await contentsOf(obfuscated))).toString()).not.to.match(
      /app[./]|measure|weight|shade/,
    );
    const listings = async (jar) => (await classesIn(jar)).map(({ bytes }) => printClass(readClass(bytes)));
    expect(await listings(restored)).to.eql(await listings(input));
  });

  it('reaches every attribute', async () => {
    const classes = (await sampleClasses()).map(({ bytes }) => bytes);
    const renamer = new Renamer(classes, {
      className: (name) => ({ 'p.Sample': 'q.Other', 'p.Sample$Point': 'q.Flat' })[name],
    });
    const renamed = classes.flatMap((bytes) => renamer.apply(bytes).classes);
    expect(Buffer.concat(renamed.map(({ bytes }) => bytes)).toString()).not.to.contain('p/Sample');
    expect(await jvm.run(renamed, 'run', [3])).to.contain('Flat[x=1');
  });

  it('refuses names that clash, and does not guess at a missing supertype', async () => {
    const classes = (await jvm.compile({ A: 'class A { void f() {} } class B extends A { void g() {} }' })).map(
      ({ bytes }) => bytes,
    );
    expect(errorOf(() => new Renamer(classes, { className: () => 'Same' })).message).to.contain(
      'would both be named Same',
    );
    expect(errorOf(() => new Renamer(classes, { memberName: () => 'same' })).message).to.contain(
      'void g() and void f() would both be named same',
    );
    expect(errorOf(() => new Renamer([classes[1]], { memberName: () => 'x' }))).to.be.instanceOf(MissingClassError);
    const [{ bytes }] = new Renamer([classes[1]], MappingFile.parse('A -> Z:\n void g() -> h')).apply(
      classes[1],
    ).classes;
    expect(printClass(readClass(bytes)))
      .to.contain('extends Z')
      .and.contain('void h()');
  });
});

describe('mapping files', () => {
  const lookUp = (mapping) => [
    mapping.className('a.Long'),
    mapping.memberName('a.Long', 'count', 'I'),
    mapping.memberName('a.Long', 'find', '(ILa/Long;)[La/Long;'),
  ];

  it('are read in either format and direction, however they were saved', () => {
    const forms = (text) => [
      text,
      `\ufeff${text.replaceAll('\n', '\r\n\r\n')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      text.replaceAll('\n', '\r'),
    ];
    for (const content of forms(PROGUARD)) expect(lookUp(MappingFile.parse(content))).to.eql(['x', 'a', 'b']);
    for (const content of forms(SRG)) expect(lookUp(MappingFile.parse(content).reverse())).to.eql(['x', 'a', 'b']);
    expect(MappingFile.parse(PROGUARD).reverse().memberName('x', 'c', '()V')).to.equal('caller');
  });

  it('name a bad line', () => {
    for (const [content, line] of [
      ['  int a -> b', 1],
      ['a -> b:\n\nnonsense', 3],
      ['a -> b:\na -> c:', 2],
      ['CL: a', 1],
      ['', 1],
      ['MD: a/b c/d', 1],
      ['FD: a b', 1],
      ['a -> b;:', 1],
      [Buffer.from('#\n\xe9 -> b:', 'latin1'), 2],
    ]) {
      expect(
        errorOf(() => MappingFile.parse(content)),
        String(content),
      )
        .to.be.instanceOf(MappingError)
        .and.include({ line });
    }
  });
});

import { TypeFacts } from '../analysis/type-facts.js';
import { dottedName, OBJECT } from '../jvm/descriptors.js';
import type { Diagnostic } from '../jvm/diagnostics.js';
import { JIT_LIMIT } from '../jvm/limits.js';
import { Modifier } from '../jvm/modifiers.js';
import { Version } from '../jvm/versions.js';
import type { ClassModel } from '../model/class-model.js';
import type { FitOptions } from '../split/fit-class.js';
import { quote } from './builder-error.js';
import { checkFitOptions, type ClassOptions, completeModifiers, declareClass } from './class-options.js';
import type { Field } from './field.js';
import { MethodBuilder } from './method-builder.js';
import { ClassContext } from './state/class-context.js';
import { declareField, declareMethod } from './state/declarations.js';
import { KnownClasses } from './state/known-classes.js';
import { recheckMember } from './state/member-check.js';
import { Site } from './state/site.js';
import { joinInitializers } from './state/static-initializer.js';
import { type BuildResult, finishClass } from './write-class.js';

/** Builds one class. Types are written as in Java source: `int`, `java.lang.String[]`, `a.Outer$Inner`. */
export class ClassBuilder {
  /** @internal */
  readonly context: ClassContext;
  private readonly site: Site;
  private readonly fitOptions: FitOptions;
  private readonly violations: Diagnostic[] = [];

  /** Starts a class with its full name, such as `demo.Plan`. */
  constructor(name: string, options: ClassOptions = {}) {
    const site = (this.site = new Site(String(name), options.version ?? Version.DEFAULT, 'new ClassBuilder'));
    site.classType(name);
    site.integer(site.version, 'the version', Version.OLDEST, Version.NEWEST);
    this.fitOptions = checkFitOptions(site, options, JIT_LIMIT);
    const classes = new KnownClasses(options.hierarchy);
    const model = declareClass(site, classes, completeModifiers(site, options, false), options);
    classes.models.set(model.name, model);
    this.context = new ClassContext(model, classes);
  }

  /** The name without the package. */
  getName(): string {
    const name = this.getFullName();
    return name.slice(name.lastIndexOf('.') + 1);
  }

  /** The name with the package. */
  getFullName(): string {
    return this.context.type.name;
  }

  /** The full name of the superclass. */
  getSuperClassName(): string {
    return dottedName(this.context.model.superClass ?? OBJECT);
  }

  /** Adds a field, and gives the handle that `getField`, `setField` and `putField` take. */
  addField(type: string, name: string, modifiers: number): Field {
    return declareField(this.at('addField'), this.context, type, name, modifiers);
  }

  /** Starts a method. Several may be open at once. An abstract or native one is complete as it is. */
  newMethodBuilder(
    modifiers: number,
    returnType: string,
    name: string,
    parameterTypes?: readonly string[] | null,
  ): MethodBuilder {
    const site = this.at('newMethodBuilder');
    return new MethodBuilder(declareMethod(site, this.context, modifiers, returnType, name, parameterTypes ?? []));
  }

  /** Starts a constructor. A class with none gets the default one. */
  newConstructorBuilder(modifiers: number, parameterTypes?: readonly string[] | null): MethodBuilder {
    const site = this.at('newConstructorBuilder');
    return new MethodBuilder(declareMethod(site, this.context, modifiers, 'void', '<init>', parameterTypes ?? []));
  }

  /** Starts a part of the static initialiser, at any time. The parts run in the order in which they are completed. */
  newStaticInitializer(): MethodBuilder {
    const site = this.at('newStaticInitializer');
    return new MethodBuilder(declareMethod(site, this.context, Modifier.STATIC, 'void', '<clinit>', []));
  }

  /** Records that the class, or one of its methods, is over a limit of the caller's own. Building then fails. */
  addLimitExceeded(method: MethodBuilder | null, limit: string, maximum: number, value: number, remedy = ''): this {
    const site = this.at('addLimitExceeded');
    if (method !== null && !(method instanceof MethodBuilder))
      throw site.fault(`needs a method or null, not ${quote(method)}`);
    if (!Number.isFinite(maximum) || !Number.isFinite(value))
      throw site.fault('the maximum and the value must be numbers');
    this.violations.push({
      severity: 'error',
      limit: site.text(limit, "the limit's name"),
      className: this.getFullName(),
      method: method?.getName(),
      value,
      maximum,
      remedy: site.text(remedy, 'the remedy'),
    });
    return this;
  }

  /** The class as it stands, before any splitting. It can be printed even if it is over a limit. */
  getModel(): ClassModel {
    const { model, classes, initializers } = this.context;
    const copy = {
      ...model,
      fields: [...model.fields],
      methods: [...model.methods],
      attributes: [...model.attributes],
    };
    if (!this.context.isInterface && !model.methods.some(({ name }) => name === '<init>')) {
      const site = this.at('the default constructor');
      const body = declareMethod(
        site,
        new ClassContext(copy, classes),
        model.modifiers & Modifier.PUBLIC,
        'void',
        '<init>',
        [],
      );
      new MethodBuilder(body).callSuper().methodReturn().complete();
    }
    if (initializers.length > 0) copy.methods.push(joinInitializers(initializers));
    return copy;
  }

  /** The bytes of this class alone, with no companions. Throws `LimitExceededError` if it does not fit. */
  getClassBytecode(): Uint8Array {
    return this.fit('getClassBytecode', { ...this.fitOptions, companions: false }).classes[0].bytes;
  }

  /** The class with all that it needs. Throws `LimitExceededError`, with every violation, if it does not fit. */
  build(): BuildResult {
    return this.fit('build', this.fitOptions);
  }

  private fit(operation: string, options: FitOptions): BuildResult {
    const { classes, openBodies, unresolved } = this.context;
    for (const body of openBodies) {
      body.operation = operation;
      throw body.fault('the method was never completed; call complete');
    }
    const model = this.getModel();
    const hierarchy = classes.hierarchy && classes.including([model]);
    if (hierarchy) for (const use of unresolved) recheckMember(hierarchy, use);
    return finishClass(new TypeFacts(model, hierarchy, classes.claims), options, this.violations);
  }

  private at(operation: string): Site {
    this.site.operation = operation;
    return this.site;
  }
}

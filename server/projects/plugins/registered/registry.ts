import { hash } from 'node:crypto';
import { isRecord, ownValue } from '../../../engine/event/json.js';
import { storableText } from '../../../engine/event/text.js';
import type { Plugin } from '../../../engine/grouping/plugin.js';
import {
  acceptSettings,
  overlaySettings,
  type GroupingSettings,
} from '../../../engine/grouping/settings.js';
import { Refusal } from '../../../lib/refusal.js';
import type { Session } from '../../../store/db/session.js';
import { groupingOf, type Project } from '../../../store/projects/projects.js';
import {
  findVersion,
  listRegistrations,
  listVersions,
  type PluginSource,
  type Registration,
} from '../../../store/projects/registered-plugins.js';
import { inspectSource, resolveOptions } from '../sandbox/inspect.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { sandboxedPlugin } from '../sandbox/sandboxed-plugin.js';
import { refuseTakenName, withRegistered } from './placing.js';

const MOST_PLUGINS = 10;

/** All that a project has chosen of its grouping, but for its rules. */
export interface Setup {
  settings: GroupingSettings;
  registrations: Registration[];
}

export interface GroupingChange {
  settings?: GroupingSettings;
  /** A plugin to register, or another version of one. */
  source?: string;
  /** Options for that plugin. */
  options?: Record<string, unknown>;
  /** The name of a registered plugin to forget, with its versions and settings. */
  remove?: string;
}

/** Checks changes to a project's plugins, and makes registered ones ready to run. */
export class Registry {
  readonly sandbox = new Sandbox();
  readonly #session: Session;
  readonly #installed: Plugin[];

  constructor(session: Session, installed: Plugin[]) {
    this.#session = session;
    this.#installed = installed;
  }

  async setupOf(project: Project): Promise<Setup> {
    const stored = await listRegistrations(this.#session, project.id);
    // A plugin that was installed later under the same name takes its place.
    const registrations = stored.filter(({ name }) => !this.#isInstalled(name));
    return { settings: groupingOf(project), registrations };
  }

  /** The server's plugins and these, in their default order. A trial shares nothing with live intake. */
  pluginsOf(projectId: number, registrations: Registration[], trialId?: string): Plugin[] {
    const lane = trialId ? `${projectId} trial` : `${projectId}`;
    const registered = registrations.map((registration) => {
      const id = programId(projectId, registration, trialId);
      return sandboxedPlugin(registration, registration.options, {
        sandbox: this.sandbox,
        lane,
        id,
      });
    });
    return withRegistered(this.#installed, registered);
  }

  endTrial(projectId: number, registrations: Registration[], trialId: string): void {
    for (const registration of registrations)
      this.sandbox.unload(programId(projectId, registration, trialId));
  }

  /** Gives the setup as it would be, and the name of the plugin in `source`. Nothing is saved. */
  async apply(
    projectId: number,
    present: Setup,
    change: GroupingChange,
  ): Promise<Setup & { name?: string }> {
    const before =
      change.remove === undefined
        ? present
        : await this.#without(projectId, present, change.remove);
    const lane = `${projectId} trial`;
    const added =
      change.source === undefined
        ? undefined
        : await inspectSource(this.sandbox, lane, change.source);
    const listed = added
      ? await this.#with(projectId, before.registrations, added)
      : before.registrations;
    const changes = acceptSettings(this.pluginsOf(projectId, listed), change.settings ?? {});
    let settings = overlaySettings(before.settings, changes);
    if (added) {
      const options = { ...optionsToForget(added, settings), ...change.options };
      if (Object.keys(options).length > 0)
        settings = overlaySettings(settings, { plugins: { [added.name]: { options } } });
    }
    const registrations: Registration[] = [];
    for (const registration of listed) {
      const { name, switchedOffReason } = registration;
      const changed = ownValue(changes.plugins ?? {}, name);
      if (!changed && name !== added?.name) {
        registrations.push(registration);
        continue;
      }
      const given = ownValue(settings.plugins ?? {}, name)?.options ?? {};
      registrations.push({
        ...registration,
        options: await resolveOptions(this.sandbox, lane, registration, given),
        switchedOffReason: changed?.enabled ? null : switchedOffReason,
      });
    }
    return { settings, registrations, name: added?.name };
  }

  async #with(
    projectId: number,
    registrations: Registration[],
    added: PluginSource,
  ): Promise<Registration[]> {
    const { name, version, source } = added;
    refuseTakenName(name, this.#installed);
    const stored = await findVersion(this.#session, { projectId, name, version });
    if (stored && stored.source !== source) {
      const [highest = stored] = await listVersions(this.#session, projectId, name);
      throw new Refusal(
        'CONFLICT',
        `Version ${version} of ${name} is registered with other source. ` +
          `Set version to ${highest.version + 1}.`,
      );
    }
    const current = registrations.find((registration) => registration.name === name);
    if (current?.version === version) return registrations;
    const next = { ...added, options: '{}', switchedOffReason: null };
    if (current) return registrations.with(registrations.indexOf(current), next);
    if (registrations.length < MOST_PLUGINS) return [...registrations, next];
    const message = `A project can have ${MOST_PLUGINS} registered plugins. Remove one first.`;
    throw new Refusal('LIMIT_EXCEEDED', message, {
      limit: 'registeredPlugins',
      maximum: MOST_PLUGINS,
    });
  }

  async #without(
    projectId: number,
    { settings, registrations }: Setup,
    name: string,
  ): Promise<Setup> {
    if ((await listVersions(this.#session, projectId, storableText(name))).length === 0) {
      const problem = `There is no registered plugin named ${JSON.stringify(name)}`;
      throw new Refusal('NOT_FOUND', `${problem}. The server's own plugins can only be disabled.`);
    }
    const plugins = Object.entries(settings.plugins ?? {}).filter(([other]) => other !== name);
    return {
      settings: {
        ...settings,
        order: settings.order?.filter((other) => other !== name),
        plugins: Object.fromEntries(plugins),
      },
      registrations: registrations.filter((other) => other.name !== name),
    };
  }

  #isInstalled(name: string): boolean {
    return this.#installed.some((plugin) => plugin.name === name);
  }
}

/** The options that were set for another version, and that this one does not have. */
function optionsToForget(
  { name, optionsSchema }: PluginSource,
  { plugins = {} }: GroupingSettings,
) {
  const schema: unknown = JSON.parse(optionsSchema ?? '{}');
  const { properties, additionalProperties } = isRecord(schema) ? schema : {};
  const isKnown = (option: string) =>
    !!additionalProperties || (isRecord(properties) && Object.hasOwn(properties, option));
  const chosen = Object.keys(ownValue(plugins, name)?.options ?? {});
  return Object.fromEntries(
    chosen.filter((option) => !isKnown(option)).map((option) => [option, null]),
  );
}

function programId(projectId: number, { source }: Registration, trialId = 'live'): string {
  return `${projectId} ${trialId} ${hash('sha256', source)}`;
}

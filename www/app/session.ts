// Joins the state to the workers and to the view on show.

import type { EngineSource } from "../compute/engine-source.ts";
import type { Range } from "../compute/protocol.ts";
import { type Order, Scheduler } from "../compute/scheduler.ts";
import { type TaskOptions, TaskQueue } from "../compute/task-queue.ts";
import { notifyAll } from "../state/listeners.ts";
import { areEqual, type Model } from "../state/model.ts";
import { display, figures, settings } from "../state/settings.ts";
import type { State, ViewId } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import { messageOf, sentence } from "../state/text.ts";
import { withoutMotion } from "../ui/motion.ts";
import type { Mounted, Page, View } from "../ui/view.ts";
import type { Address } from "./address.ts";
import { RESULT, type Status } from "./status.ts";

const loaders = import.meta.glob<View>("../views/*/view.ts", { import: "default" });

const spawn = () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

export interface OpenView {
  id: ViewId;
  view: View;
  page: Page;
  mounted: Mounted<unknown>;
  hasResult: boolean;
}

interface Listeners {
  /** Another view is to be put on the page. */
  onOpen(view: OpenView): void;
  /** The controls have followed a change of the state, or the view has shown a result. */
  onChange(): void;
}

interface Services {
  store: Store;
  status: Status;
  address: Address;
  engine: EngineSource;
}

export class Session {
  /** For the shell's own controls, which stay through every view. */
  readonly page: Page;
  readonly #store: Store;
  readonly #status: Status;
  readonly #address: Address;
  readonly #listeners: Listeners;
  readonly #scheduler: Scheduler;
  readonly #tasks: TaskQueue;
  readonly #backgroundTasks: TaskQueue;
  readonly #attachments = new Map<string, unknown>();
  readonly #watchers: { view?: ViewId; listener: (state: State) => void }[] = [];
  readonly #replaceListeners: (() => void)[] = [];
  readonly #views = new Map<ViewId, OpenView | "loading">();
  #current?: OpenView;
  #model: { value?: Model; id: number } = { id: 0 };
  #attachmentCount = 0;
  /** How many background tasks are waiting or under way. */
  #backgroundCount = 0;
  /** The figures' windows when no gesture held them. */
  #zoom = "";
  #submitted = "";

  constructor({ store, status, address, engine }: Services, listeners: Listeners) {
    const supplies = { spawn, engine, attachments: this.#attachments };
    this.#store = store;
    this.#status = status;
    this.#address = address;
    this.#listeners = listeners;
    this.#tasks = new TaskQueue(supplies);
    this.#backgroundTasks = new TaskQueue(supplies);
    this.#scheduler = new Scheduler(supplies, {
      result: (result, order, isFinal) => this.#show(result, order, isFinal),
      failure: (message) => this.#fail(message),
      progress: (fraction) => status.setProgress(fraction),
      settled: () => status.setBusy(RESULT, false),
    });
    this.page = this.#createPage();
    store.subscribe(() => this.refresh());
    address.onVisit(() => notifyAll(this.#replaceListeners));
  }

  /** Brings the controls, the view and its results in line with the state. */
  refresh(): void {
    const { state } = this.#store;
    const open = this.#views.get(state.view);
    if (open === undefined) void this.#load(state.view);
    const isReady = typeof open === "object";
    if (isReady && open !== this.#current) {
      this.#current = open;
      this.#status.setFailure(null);
      this.#listeners.onOpen(open);
    }
    const watchers = this.#watchers.filter(({ view }) => view === undefined || view === state.view);
    notifyAll(
      watchers.map(
        ({ listener }) =>
          () =>
            listener(this.#store.state),
      ),
    );
    if (isReady) this.#listeners.onChange();
    if (isReady && state.view === this.#store.state.view) this.#submit(open);
  }

  async #load(id: ViewId): Promise<void> {
    this.#views.set(id, "loading");
    this.#status.setBusy(id, true);
    try {
      const view = await loaders[`../views/${id}/view.ts`]();
      const page = this.#createPage(id);
      this.#views.set(id, { id, view, page, mounted: view.mount(page), hasResult: false });
      this.refresh();
    } catch (error) {
      this.#views.delete(id);
      this.#status.setFailure(
        `This view could not be loaded (${messageOf(error)}). Try reloading the page.`,
      );
    }
    this.#status.setBusy(id, false);
  }

  #modelId(model: Model): number {
    const { value, id } = this.#model;
    this.#model = { value: model, id: value && areEqual(value, model) ? id : id + 1 };
    return this.#model.id;
  }

  #submit({ id, view, page }: OpenView): void {
    const { state, isHeld } = this.#store;
    const windows: Record<string, Range> = {};
    for (const [group, shown] of page.windows) {
      const range = shown();
      if (range) windows[group] = range;
    }
    if (!isHeld) this.#zoom = JSON.stringify(windows);
    const modelId = this.#modelId(state.model);
    const { samples, seed, coefficients, laguerreRoute } = settings.get(state);
    const sampling = [samples, seed, coefficients, laguerreRoute];
    const basis = JSON.stringify([
      id,
      modelId,
      this.#attachmentCount,
      this.#zoom,
      sampling,
      view.costly?.(state),
    ]);
    const { [display.name]: _display, [figures.name]: _figures, ...inputs } = state.slices;
    // Two problems may give one model. A matrix is slow to serialise, and `modelId` already tracks it.
    const problem = JSON.stringify(state.problem, (key, value) =>
      key === "matrix" ? undefined : value,
    );
    const signature = JSON.stringify([basis, windows, inputs, state.names, problem, isHeld]);
    if (signature === this.#submitted) return;
    this.#submitted = signature;
    this.#status.setBusy(RESULT, true);
    this.#scheduler.submit({
      job: { program: { view: id }, state, modelId, windows, isHeld },
      basis,
      isHeld,
    });
  }

  #show(result: unknown, { job }: Order, isFinal: boolean): void {
    const open = this.#current;
    if (open?.id !== job.state.view) return;
    try {
      open.mounted.show(result, job.state, isFinal);
      open.hasResult = true;
      this.#listeners.onChange();
      // A figure learns its window from its plot, as when a link opens zoomed in.
      queueMicrotask(() => open.id === this.#store.state.view && this.#submit(open));
      this.#status.setFailure(null);
    } catch (error) {
      this.#fail(`The result could not be shown: ${messageOf(error)}`);
      reportError(error);
    }
  }

  #fail(message: string): void {
    const kept = this.#current?.hasResult
      ? " What you see is from the last setting that worked."
      : "";
    this.#status.setFailure(sentence(message) + kept);
    this.#current?.mounted.fail?.(message);
  }

  async #ask(task: string, argument: unknown, options: TaskOptions = {}): Promise<unknown> {
    const { state } = this.#store;
    const job = {
      program: { task, argument },
      state,
      modelId: this.#modelId(state.model),
      windows: {},
      quick: false,
    };
    if (options.background) {
      this.#backgroundCount++;
      return this.#backgroundTasks.run(job, options).finally(() => this.#backgroundCount--);
    }
    const onProgress =
      options.onProgress ?? ((fraction: number) => this.#status.setProgress(fraction));
    this.#status.setBusy(job, true);
    try {
      return await this.#tasks.run(job, { ...options, onProgress });
    } finally {
      // Later, so that the page stays busy until the caller has acted on the answer.
      setTimeout(() => this.#status.setBusy(job, false));
    }
  }

  async #waitWhile(isWorking: () => boolean): Promise<void> {
    // Figures are drawn once they are laid out, and may then ask for another result.
    for (let calmFrames = 0; calmFrames < 3; ) {
      await new Promise(requestAnimationFrame);
      calmFrames = isWorking() ? 0 : calmFrames + 1;
    }
  }

  async #tour(...[states, look, signal]: Parameters<Page["tour"]>): Promise<void> {
    const before = this.#store.state;
    const isWorking = () => !signal.aborted && (this.#status.isBusy || this.#backgroundCount > 0);
    const resumeHistory = this.#address.pause();
    try {
      for (const [index, state] of states.entries()) {
        this.#store.replace(state);
        await this.#waitWhile(isWorking);
        if (signal.aborted) return;
        look(index, this.#status.failure);
      }
    } finally {
      this.#store.replace(before);
      resumeHistory();
    }
  }

  #createPage(view?: ViewId): Page {
    const store = this.#store;
    return {
      get state() {
        return store.state;
      },
      get isHeld() {
        return store.isHeld;
      },
      update: (change) => store.update(change),
      replace: (state) => {
        store.replace(state);
        notifyAll(this.#replaceListeners);
      },
      onReplace: (listener) => this.#replaceListeners.push(listener),
      settled: () => this.#waitWhile(() => this.#status.isBusy),
      tour: (states, look, signal) => withoutMotion(() => this.#tour(states, look, signal)),
      hold: () => store.hold(),
      watch: (listener) => {
        this.#watchers.push({ view, listener });
        listener(store.state);
      },
      ask: (task, argument, options) => this.#ask(task, argument, options) as Promise<never>,
      attachments: this.#attachments,
      attach: (name, value) => {
        this.#attachments.set(name, value);
        this.#attachmentCount++;
        this.refresh();
      },
      windows: new Map(),
    };
  }
}

// Turns a stream of states into results, so that the newest always wins.
//
// Two workers share the work. The quick one follows a drag with rough results. The fine one then
// refines the last of them; it can be stopped at any time without holding up the picture. Once it
// has the exact law and the samples of a model, cheap changes such as K go straight to it.

import { Lane, type Supplies } from "./lane.ts";
import type { Job, Outcome } from "./protocol.ts";

export interface Order {
  job: Omit<Job, "quick">;
  /** Equal for orders that share their costly work. */
  basis: string;
  /** Whether a gesture is under way, so that more orders are likely to follow. */
  isHeld: boolean;
}

export interface Listener {
  result(result: unknown, order: Order, isFinal: boolean): void;
  failure(message: string): void;
  progress(fraction: number): void;
  /** The newest order has had its last word. */
  settled(): void;
}

/** How long an outdated job may run before its worker is replaced, at the cost of its cache. */
const PATIENCE_MS = { otherBasis: 400, sameBasis: 3000 };

/** How long a held slider must rest before its position is refined. */
const REST_MS = 150;

/** The part of the progress bar that the rough pass fills. */
const QUICK_SHARE = 0.25;

interface Ticket extends Order {
  serial: number;
}

/** A lane, with the ticket that it works on and the one that waits. */
interface Desk {
  lane: Lane;
  quick: boolean;
  running?: Ticket;
  waiting?: Ticket;
}

export class Scheduler {
  readonly #listener: Listener;
  readonly #quick: Desk;
  readonly #fine: Desk;
  /** The basis whose costly work the fine worker holds. */
  #warm?: string;
  #serial = 0;
  /** Nothing that ranks lower than what is on show is shown. */
  #shownRank = 0;
  #rest?: ReturnType<typeof setTimeout>;

  constructor(supplies: Supplies, listener: Listener) {
    this.#listener = listener;
    this.#quick = { lane: new Lane(supplies), quick: true };
    this.#fine = { lane: new Lane(supplies, () => (this.#warm = undefined)), quick: false };
    this.#quick.lane.prepare();
    this.#fine.lane.prepare();
  }

  submit(order: Order): void {
    clearTimeout(this.#rest);
    // What is refined during a drag is on the axes of its start, and of no use after it.
    const basis = order.isHeld && order.basis !== this.#warm ? `${order.basis} held` : order.basis;
    const ticket = { ...order, basis, serial: ++this.#serial };
    this.#quick.waiting = this.#fine.waiting = undefined;
    if (basis === this.#warm) {
      this.#offer(this.#fine, ticket);
      return;
    }
    if (this.#fine.running?.basis !== basis) this.#fine.lane.abandon(PATIENCE_MS.otherBasis);
    this.#offer(this.#quick, ticket);
  }

  #offer(desk: Desk, ticket: Ticket): void {
    desk.waiting = ticket;
    if (desk.lane.isIdle) this.#next(desk);
    else
      desk.lane.abandon(
        PATIENCE_MS[desk.running?.basis === ticket.basis ? "sameBasis" : "otherBasis"],
      );
  }

  #next(desk: Desk): void {
    const ticket = desk.waiting;
    desk.running = ticket;
    desk.waiting = undefined;
    if (!ticket) return;
    if (!desk.quick && ticket.basis !== this.#warm) this.#warm = undefined;
    desk.lane.start({
      job: { ...ticket.job, quick: desk.quick },
      onUpdate: (update) => {
        if (update.type === "progress") this.#advance(desk, ticket, update.fraction);
        else if (this.#claim(desk, ticket)) this.#listener.result(update.result, ticket, false);
      },
      onEnd: (outcome) => this.#finish(desk, ticket, outcome),
    });
  }

  /** The bar follows the newest order alone, through both of its passes. */
  #advance(desk: Desk, ticket: Ticket, fraction: number): void {
    if (ticket.serial !== this.#serial) return;
    const [from, to] = desk.quick ? [0, QUICK_SHARE] : [QUICK_SHARE, 1];
    this.#listener.progress(from + (to - from) * fraction);
  }

  /** Whether this desk's word on this ticket is newer than what is on show, which it then replaces. */
  #claim(desk: Desk, ticket: Ticket): boolean {
    const rank = 2 * ticket.serial + (desk.quick ? 0 : 1);
    this.#shownRank = Math.max(this.#shownRank, rank);
    return rank === this.#shownRank;
  }

  #finish(desk: Desk, ticket: Ticket, outcome: Outcome): void {
    const isNewest = ticket.serial === this.#serial;
    if (!desk.quick && outcome.type === "done") this.#warm = ticket.basis;
    this.#next(desk);
    if (desk.quick && isNewest) {
      const refine = () => this.#offer(this.#fine, ticket);
      if (ticket.isHeld && outcome.type === "done") this.#rest = setTimeout(refine, REST_MS);
      else refine();
    }
    if (outcome.type === "done" && this.#claim(desk, ticket)) {
      this.#listener.result(outcome.result, ticket, !desk.quick);
    }
    // A rough pass may fail where the fine one does not, so only the fine one's failures count.
    if (outcome.type === "failed" && !desk.quick && this.#claim(desk, ticket)) {
      this.#listener.failure(outcome.message);
    }
    if (!desk.quick && isNewest) this.#listener.settled();
  }
}

// Runs a function under each use of `@Transactional` that the programs try.
import { Timeout } from "aspect-weaver/aspects/resilience";
import { Transactional } from "aspect-weaver/aspects/transaction";

export type Work<T = unknown> = () => PromiseLike<T>;

export class Run {
  @Transactional()
  static async plain<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ isolation: "read committed" })
  static async readCommitted<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ isolation: "serializable" })
  static async serializable<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ isolation: "repeatable read", readOnly: true })
  static async readOnly<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ propagation: "requiresNew" })
  static async apart<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ propagation: "notSupported" })
  static async outside<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Transactional({ propagation: "nested" })
  static async nested<T>(work: Work<T>): Promise<T> {
    return work();
  }

  @Timeout({ ms: 100 })
  @Transactional({ propagation: "nested" })
  static async nestedWithLimit<T>(work: Work<T>): Promise<T> {
    return work();
  }
}

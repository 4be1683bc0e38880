import { orm } from "./mikro-orm.js";

export function failAfterEachCommit(): void {
  orm.em.getEventManager().registerSubscriber({ afterTransactionCommit: () => Promise.reject(new Error("no mail")) });
}

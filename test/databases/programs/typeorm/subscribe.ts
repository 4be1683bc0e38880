import { dataSource } from "./typeorm.js";

export function failAfterEachCommit(): void {
  dataSource.subscribers.push({ afterTransactionCommit: () => Promise.reject(new Error("no mail")) });
}

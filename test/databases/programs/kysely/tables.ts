export interface Tables {
  entries: { id: number; step: string };
}

// The parts of the daemon's JSON, and of dygraphs, that the dashboard uses.

interface Served { name: string; identity: string }
interface BudgetEntry { label: string; component: number; share: number; distribution: string }

/** Its numbers are null where its `text` is. */
interface Result {
  name: string;
  status: string;
  reason?: string;
  text: string | null;
  value: number;
  unit: string;
  u: number;
  dof: number | null;
  k: number;
  probability: number;
  expanded: number;
  worst_case: number;
  budget: BudgetEntry[];
  warnings: { code: string; message: string }[];
  channels: Served[];
  conformity?: { decision: string; probability: number; reason?: string };
}

interface Sample { rig: string; time: string; results: Result[] }
type PastResult = Omit<Result, "budget"> & { time: string };

interface Channel {
  name: string;
  role: string;
  serving: boolean;
  status: string | null;
  value: number | null;
  unit: string;
  calibration: { date: string | null; due: string | null; certificate: string; expired: boolean } | null;
}

interface Device {
  name: string;
  manufacturer: string;
  model: string;
  serial: string;
  health: string;
  reason?: string;
  plugin: { name: string; version: string; restarts: number } | null;
  channels: Channel[];
}

interface Diagnostic { severity: string; text: string }
interface Health { status: string; problems: string[]; period: number; configuration: number }
interface TreeNode { kind: string; name: string; text: string; shared: boolean; children: number[] }
interface Tree { configuration: number; results: number[]; nodes: TreeNode[] }

declare class Dygraph {
  constructor(element: HTMLElement, rows: unknown[], options: object);
  updateOptions(options: object): void;
  setSelection(row: number | false): void;
  toDomXCoord(time: number): number;
  destroy(): void;
}

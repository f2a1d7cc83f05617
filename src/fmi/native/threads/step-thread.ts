// A thread of the engine's process, which takes costly steps of a system's members.
import { workerData } from 'node:worker_threads';
import { StepBoard, type BoardMemory } from './step-board';

new StepBoard(workerData as BoardMemory).serve();

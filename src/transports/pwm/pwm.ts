// What a PWM backend supplies.
import type { Handle } from '../connection';

export interface PwmOutput {
  /** In microseconds, as near to the truth as the backend knows. */
  readonly period: number;
  /** `duty` is the part of each period that is high, from 0 to 1. */
  write(duty: number): Promise<void>;
  /** Frees a pin that has other uses too. The output goes on running. */
  release?(this: void): void;
}

export interface ChannelUser {
  /** Who asks, as told to anyone else who wants the channel. */
  holder: string;
  /** In Hz. Left out, it is the chip's shared frequency, or else the usual one. */
  frequency?: number;
}

/** Closing it leaves every output running as it is. */
export interface PwmAdapter extends Handle {
  readonly channelCount: number;
  /** In Hz, on a chip that has one frequency for all of its channels. */
  readonly sharedFrequency?: number;
  /** Changes nothing on the pin until the first write. */
  open(channel: number, frequency: number, user: ChannelUser): Promise<PwmOutput>;
}

/** A part of the period from 0 to 1, or a pulse in microseconds. */
export type PwmLevel = { duty: number } | { pulse: number };

import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { TiogaError } from "../document/error.js";
import type { Scratch } from "../writer/sink.js";
import { LONGEST_READ } from "./file-source.js";
import { ignoring, naming, rethrowNaming, systemPath, temporarySibling } from "./paths.js";
import { WriteBehind } from "./write-behind.js";

/** Scratch storage on the disk that holds `target`. Errors name `name`. */
export function scratchBeside(target: string, name: string): Scratch {
  return new TemporaryFile(target, name);
}

/** Undefined where there is no temporary folder to write in, so that memory serves instead. */
export function scratchInTemporaryFolder(): Scratch | undefined {
  try {
    return temporaryFile();
  } catch (error) {
    return ignoring("ENOENT", "ENOTDIR", "EACCES", "EPERM", "EROFS")(error);
  }
}

/** In the system's temporary folder, which its errors name. */
export function temporaryFile(): TemporaryFile {
  return new TemporaryFile(join(tmpdir(), "tioga"), tmpdir());
}

/** A file that loses its name as soon as it is made, so that it can't outlive the process. */
export class TemporaryFile implements Scratch {
  private readonly fd: number;
  private readonly output: WriteBehind;
  private readonly reads = new Set<Promise<void>>();
  private closing?: Promise<void>;

  constructor(
    neighbour: string,
    private readonly name: string,
  ) {
    const path = systemPath(temporarySibling(neighbour));
    try {
      // Synchronous, so that no exit comes between the two.
      this.fd = fs.openSync(path, "wx+", 0o600);
      fs.unlinkSync(path);
    } catch (error) {
      throw naming(name, error);
    }
    this.output = new WriteBehind({ fd: this.fd });
  }

  write(block: Uint8Array): Promise<void> {
    return this.output.write(block).catch(rethrowNaming(this.name));
  }

  /** Waits until the system has every byte, and so learns of a full disk. */
  flush(): Promise<void> {
    return this.output.flush().catch(rethrowNaming(this.name));
  }

  /** Calls may overlap. */
  read(block: Uint8Array, offset: number): Promise<void> {
    const reading = this.fill(block, offset).catch(rethrowNaming(this.name));
    this.reads.add(reading);
    return reading.finally(() => this.reads.delete(reading));
  }

  close(): Promise<void> {
    return (this.closing ??= this.closeWhenIdle());
  }

  private async fill(block: Uint8Array, offset: number): Promise<void> {
    await this.output.flush();
    for (let at = 0; at < block.length;) {
      const length = Math.min(block.length - at, LONGEST_READ);
      const { bytesRead } = await promisify(fs.read)(this.fd, block, at, length, offset + at);
      if (bytesRead === 0) {
        throw new TiogaError("TRUNCATED", `A temporary file for ${this.name} was cut short`);
      }
      at += bytesRead;
    }
  }

  /** The descriptor's number may be another file's as soon as it is closed. */
  private async closeWhenIdle(): Promise<void> {
    await this.output.stop(new TiogaError("CLOSED", "The temporary file is closed"));
    await Promise.allSettled(this.reads);
    await promisify(fs.close)(this.fd).catch(rethrowNaming(this.name));
  }
}

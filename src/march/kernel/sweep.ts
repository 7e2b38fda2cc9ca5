// AssemblyScript, built into sweep.wasm by `deno task kernel`. ../sweep_table.ts gives the layout.
//
// One pass over the modes, eight at a time in four vectors of two: forces in, modal update,
// displacements out. Each chunk's shapes are still in the cache when they are used again.
// Only IEEE multiplies and adds are used, so the result is the same on every processor.

/** a * b + c, rounded twice. */
function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** Zeroes what has decayed to nothing, before it reaches the slow subnormal numbers. */
function flush(a: v128): v128 {
  return v128.and(a, f64x2.gt(f64x2.abs(a), f64x2.splat(1e-100)));
}

/** Steps the two modes whose coefficients and state start at these addresses. */
function update(coefficients: usize, state: usize, load: v128): void {
  const q = v128.load(state);
  const v = v128.load(state, 64);
  const net = f64x2.sub(load, f64x2.mul(v128.load(coefficients), q));
  const impulse = v128.load(coefficients, 64);
  const move = multiplyAdd(impulse, v, f64x2.mul(v128.load(coefficients, 128), net));
  v128.store(state, flush(f64x2.add(q, move)));
  v128.store(
    state,
    flush(multiplyAdd(v128.load(coefficients, 192), v, f64x2.mul(impulse, net))),
    64,
  );
}

/** How far two modes will move in the next step under their weight alone. */
function freeMove(coefficients: usize, state: usize): v128 {
  const spring = f64x2.mul(v128.load(coefficients), v128.load(state));
  const net = f64x2.sub(v128.load(coefficients, 256), spring);
  const pushed = f64x2.mul(v128.load(coefficients, 128), net);
  return multiplyAdd(v128.load(coefficients, 64), v128.load(state, 64), pushed);
}

/** Adds the product of eight shapes and eight modal values to an output's two lanes. */
function project(lanes: usize, shape: usize, a: v128, b: v128, c: v128, d: v128): void {
  const low = multiplyAdd(v128.load(shape), a, f64x2.mul(v128.load(shape, 16), b));
  const high = multiplyAdd(v128.load(shape, 32), c, f64x2.mul(v128.load(shape, 48), d));
  v128.store(lanes, f64x2.add(v128.load(lanes), f64x2.add(low, high)));
}

export function sweep(
  plan: usize,
  numbers: usize,
  modes: usize,
  forces: usize,
  outputs: usize,
  lanes: usize,
  advance: i32,
): void {
  const chunkCount = load<u32>(plan);
  const moveCount = load<u32>(plan, 4);
  const outputCount = load<u32>(plan, 8);
  const positionLanes = lanes + 16 * moveCount;
  plan += 12;

  for (let chunk: u32 = 0; chunk < chunkCount; chunk++) {
    const probes = load<u32>(plan);
    const positions = load<u32>(plan, 4);
    const moves = load<u32>(plan, 8);
    const ports = load<u32>(plan, 12);
    const indices = plan + 16;
    const shapes = numbers + 320;

    if (advance) {
      let a = v128.load(numbers, 256), b = v128.load(numbers, 272);
      let c = v128.load(numbers, 288), d = v128.load(numbers, 304);
      for (let i: u32 = 0; i < ports; i++) {
        const force = v128.load64_splat(forces + 8 * load<u32>(indices + 4 * i));
        const shape = shapes + 64 * i;
        a = multiplyAdd(v128.load(shape), force, a);
        b = multiplyAdd(v128.load(shape, 16), force, b);
        c = multiplyAdd(v128.load(shape, 32), force, c);
        d = multiplyAdd(v128.load(shape, 48), force, d);
      }
      update(numbers, modes, a);
      update(numbers + 16, modes + 16, b);
      update(numbers + 32, modes + 32, c);
      update(numbers + 48, modes + 48, d);
    }

    const a = freeMove(numbers, modes), b = freeMove(numbers + 16, modes + 16);
    const c = freeMove(numbers + 32, modes + 32), d = freeMove(numbers + 48, modes + 48);
    for (let i = probes; i < moves; i++) {
      project(lanes + 16 * load<u32>(indices + 4 * i), shapes + 64 * i, a, b, c, d);
    }
    const qa = v128.load(modes), qb = v128.load(modes, 16);
    const qc = v128.load(modes, 32), qd = v128.load(modes, 48);
    for (let i: u32 = 0; i < positions; i++) {
      project(positionLanes + 16 * load<u32>(indices + 4 * i), shapes + 64 * i, qa, qb, qc, qd);
    }

    plan = indices + 4 * ports;
    numbers = shapes + 64 * ports;
    modes += 128;
  }

  // The lanes are left at zero for the next sweep.
  for (let i: u32 = 0; i < outputCount; i++) {
    const pair = lanes + 16 * i;
    store<f64>(outputs + 8 * i, load<f64>(pair) + load<f64>(pair, 8));
    v128.store(pair, f64x2.splat(0));
  }
}

/** y += A x, eight rows at a time. ../kernel_matrix.ts gives the layout. */
export function accumulate(plan: usize, numbers: usize, x: usize, y: usize): void {
  const chunkCount = load<u32>(plan);
  plan += 4;
  for (let chunk: u32 = 0; chunk < chunkCount; chunk++) {
    const end = plan + 4 + 4 * load<u32>(plan);
    let a = v128.load(y), b = v128.load(y, 16), c = v128.load(y, 32), d = v128.load(y, 48);
    for (plan += 4; plan < end; plan += 4) {
      const factor = v128.load64_splat(x + 8 * load<u32>(plan));
      a = multiplyAdd(v128.load(numbers), factor, a);
      b = multiplyAdd(v128.load(numbers, 16), factor, b);
      c = multiplyAdd(v128.load(numbers, 32), factor, c);
      d = multiplyAdd(v128.load(numbers, 48), factor, d);
      numbers += 64;
    }
    v128.store(y, a);
    v128.store(y, b, 16);
    v128.store(y, c, 32);
    v128.store(y, d, 48);
    y += 64;
  }
}

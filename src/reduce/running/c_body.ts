// The functions of a reduced model in C: the arithmetic of reduced_marcher.ts, in the same order.
// In them `$` stands for the prefix of public names, and `@` for that in capitals.

export const C_BODY = `\
/* Without fused multiply-adds, the state is that of Whirl's own march to the last bit. */
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#endif

#if IS_DRIVEN
/* f = scale e^(2 pi i turns), from Taylor's series at a quarter of the angle. */
static void turn(double *state, double scale) {
  double x = 1.5707963267948966 * state[TURNS], c = 1, s = 1;
  for (int k = 0; k < 16; k += 2) {
    s = 1 - x * x * taylor[k] * s;
    c = 1 - x * x * taylor[k + 1] * c;
  }
  s *= x;
  for (int k = 0; k < 2; k++) {
    double doubled = 2 * s * c;
    c = 1 - 2 * s * s;
    s = doubled;
  }
  state[@_STATES] = scale * c;
  state[@_STATES + 1] = scale * s;
}
#endif

/* One part of each term, and then the forces. A term is an earlier one times a variable. */
static void evaluate(const $_model *m, double *state, double *basis) {
  double re[TERMS], im[TERMS];
  (void)m;
#if IS_DRIVEN
  turn(state, m->scale);
#endif
  basis[0] = re[0] = 1;
  im[0] = 0;
  for (int k = 1; k < TERMS; k++) {
    int v = variable[k], from = parent[k];
    double x = state[v & ~1], y = v & 1 ? -state[v] : state[v + 1];
    re[k] = re[from] * x - im[from] * y;
    im[k] = re[from] * y + im[from] * x;
    basis[k] = is_imaginary[k] ? im[k] : re[k];
  }
#if FORCES
  for (int i = 0; i < FORCES; i++) basis[TERMS + i] = m->force[i];
#endif
}

static double row_times(const $_model *m, int row, const double *basis) {
  double sum = 0;
#if NODES > 1
  const double *entry = m->entry;
#else
  const double *entry = table[0];
  (void)m;
#endif
  for (long n = first[row]; n < first[row + 1]; n++) sum += entry[n] * basis[column[n]];
  return sum;
}

#if NODES > 1
/* Interpolates the table and the limits to the speed. */
static void follow($_model *m) {
  double weight[NODES], sum = 0;
  int hit = -1;
  for (int i = 0; i < NODES; i++) {
    double sign = (i & 1 ? -1 : 1) * (i == 0 || i == NODES - 1 ? 0.5 : 1);
    if (m->speed == node[i]) hit = i;
    sum += weight[i] = hit < 0 ? sign / (m->speed - node[i]) : 0;
  }
  for (int i = 0; i < NODES; i++) {
    double share = hit < 0 ? weight[i] / sum : i == hit;
    for (long n = 0; n < first[2 * @_STATES + @_OUTPUTS]; n++) {
      m->entry[n] = (i > 0 ? m->entry[n] : 0) + share * table[i][n];
    }
  }
  for (int i = 1; i < NODES; i++) {
    double share = (m->speed - node[i - 1]) / (node[i] - node[i - 1]);
    if (m->speed < node[i - 1] || m->speed > node[i]) continue;
    for (int k = 0; k <= FORCES; k++) {
      m->limit[k] = (1 - share) * limits[i - 1][k] + share * limits[i][k];
    }
  }
  m->entry_speed = m->speed;
}
#endif

static int is_within(double value, double low, double high) {
  return value >= low && value <= high;
}

/* Writes the outputs, given the mean of the basis over the step, or 0 at the start. */
static int finish($_model *m, const double *mean) {
  double basis[TERMS + FORCES], output[@_OUTPUTS], square = 0, pushed = 0, leaned = 0;
  evaluate(m, m->state, basis);
  for (int i = 0; i < @_STATES; i++) square += m->state[i] * m->state[i];
  m->has_run_away = !is_within(square, 0, FARTHEST * FARTHEST);
  for (int i = 0; i < @_OUTPUTS; i++) {
    output[i] = row_times(m, 2 * @_STATES + i, is_force[i] && mean ? mean : basis);
    if (!is_within(output[i], -1e30, 1e30)) m->has_run_away = 1;
  }
#if FORCES
  for (int i = 0; i < FORCES; i++) {
    pushed += (m->force[i] < 0 ? -m->force[i] : m->force[i]) / trusted_force[i];
    m->mean_force[i] += m->h * m->parts / AVERAGING_TIME * (m->force[i] - m->mean_force[i]);
    leaned += (m->mean_force[i] < 0 ? -m->mean_force[i] : m->mean_force[i]) / m->limit[1 + i];
  }
#endif
  m->beyond_trust = m->has_run_away || !(m->limit[0] > 0) ||
                    square > m->limit[0] * m->limit[0] || pushed > 1 || leaned > 1;
#if IS_DRIVEN
  if (m->scale > TRUSTED_SCALE) m->beyond_trust = 1;
#endif
  if (m->has_run_away) return @_RAN_AWAY;
  for (int i = 0; i < @_OUTPUTS; i++) m->output[i] = output[i];
  return @_OK;
}

#if NODES > 1
int $_start($_model *m, double rate, double speed) {
  if (!is_within(speed, node[0], node[NODES - 1])) return @_BAD_INPUT;
#else
int $_start($_model *m, double rate) {
#endif
  if (!is_within(rate, LOWEST_RATE, 1e30)) return @_BAD_INPUT;
  m->parts = (int)(PARTS_IN_A_CYCLE * FASTEST_HZ / rate) + 1;
  m->h = 1 / (rate * m->parts);
  for (int i = 0; i <= TURNS; i++) m->state[i] = i < @_STATES && i % 2 == 0 ? NUDGE : 0;
  for (int k = 0; k <= FORCES; k++) m->limit[k] = limits[0][k];
#if NODES > 1
  m->speed = speed;
  follow(m);
#endif
#if IS_DRIVEN
  m->scale = 1;
#endif
#if FORCES
  for (int i = 0; i < FORCES; i++) m->force[i] = m->mean_force[i] = 0;
#endif
  return finish(m, 0);
}

/* Each part of a step is taken by the classical Runge-Kutta rule. */
int $_step($_model *m) {
  double stage[TURNS + 1], slope[@_STATES], mean_slope[@_STATES];
  double basis[TERMS + FORCES], mean[TERMS + FORCES], speed = SPEED, turns;
  if (m->has_run_away) return @_RAN_AWAY;
#if FORCES
  for (int i = 0; i < FORCES; i++) {
    if (!is_within(m->force[i], -1e15, 1e15)) return @_BAD_INPUT;
  }
#endif
#if IS_DRIVEN
  if (!is_within(m->scale, 0, 1e6)) return @_BAD_INPUT;
#endif
#if NODES > 1
  speed = m->speed;
  if (!is_within(speed, node[0], node[NODES - 1])) return @_BAD_INPUT;
  if (speed != m->entry_speed) {
    double change = speed - m->entry_speed;
    follow(m);
    basis[0] = 1;
    for (int i = 0; i < @_STATES; i++) m->state[i] += change * row_times(m, @_STATES + i, basis);
  }
#endif
  for (int i = 0; i < @_STATES; i += 2) {
    if (m->state[i] * m->state[i] + m->state[i + 1] * m->state[i + 1] >= FAINTEST_SQUARE) continue;
    m->state[i] *= 2;
    m->state[i + 1] *= 2;
  }
  turns = (FIXED_HZ + HZ_PER_SPEED * speed) * m->h;
  stage[@_STATES] = stage[@_STATES + 1] = 0;
  for (int k = 0; k < TERMS + FORCES; k++) mean[k] = 0;
  for (int part = 0; part < m->parts; part++) {
    for (int i = 0; i < @_STATES; i++) slope[i] = mean_slope[i] = 0;
    for (int s = 0; s < 4; s++) {
      double share = stage_weight[s] / m->parts;
      for (int i = 0; i < @_STATES; i++) stage[i] = m->state[i] + stage_at[s] * m->h * slope[i];
      stage[TURNS] = m->state[TURNS] + stage_at[s] * turns;
      evaluate(m, stage, basis);
      for (int i = 0; i < @_STATES; i++) {
        slope[i] = row_times(m, i, basis);
        mean_slope[i] += stage_weight[s] * slope[i];
      }
      for (int k = 0; k < TERMS + FORCES; k++) mean[k] += share * basis[k];
    }
    for (int i = 0; i < @_STATES; i++) m->state[i] += m->h * mean_slope[i];
    m->state[TURNS] = stage[TURNS] - (stage[TURNS] > 0.5) + (stage[TURNS] < -0.5);
  }
  return finish(m, mean);
}
`;

export default class {
  static reads = { y: ['a'] };
  total = 0;
  eval({ a }) {
    return { y: (a + this.total) & 255 };
  }
  tick({ go, a }) {
    if (go) this.total += a;
  }
}

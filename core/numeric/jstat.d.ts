// jStat comes without types.
declare module 'jstat' {
  const jStat: {
    readonly beta: { inv(probability: number, alpha: number, beta: number): number };
    readonly chisquare: {
      cdf(value: number, freedom: number): number;
      inv(probability: number, freedom: number): number;
    };
    readonly normal: { inv(probability: number, mean: number, deviation: number): number };
  };
  export default jStat;
}

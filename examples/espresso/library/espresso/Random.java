public class Random {
  public Random() {}
  public Random(long seed) {}
  public int nextInt() {}
  public int nextInt(int bound) {}
  public long nextLong() {}
  public float nextFloat() {}
  public double nextDouble() {}
  public boolean nextBoolean() {}
  public double nextGaussian() {}
  public void nextBytes(byte[] bytes) {}
  public void setSeed(long seed) {}
}

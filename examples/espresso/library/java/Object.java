public class Object {
  public boolean equals(Object other) {}
  public int hashCode() {}
  public String toString() {}
  public final Class getClass() {}
  public final void notify() {}
  public final void notifyAll() {}
  public final void wait() {}
  public final void wait(long millis) {}
  public final void wait(long millis, int nanos) {}
  protected Object clone() {}
  protected void finalize() {}
}

public final class Class {
  private Class() {}
  public String getName() {}
  public String getSimpleName() {}
}

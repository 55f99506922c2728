public class Pixel extends Point {
  public Pixel(int x, float y) {
    super(x, y);
  }
}

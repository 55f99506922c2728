public class Point {
  int x;
  float y;

  public Point(int x, float y) {
    this.x = x;
    this.y = y;
  }
}

import Math;
import System;

interface Shape {
  double area();
}

class Circle implements Shape {
  private double radius;

  Circle(double radius) { this.radius = radius; }

  public double area() { return Math.PI * radius * radius; }
}

class Main {
  static double total(Shape[] shapes) {
    double sum = 0;
    for (int i = 0; i < shapes.length; i++) sum += shapes[i].area();
    return sum;
  }

  public static void main(String[] args) {
    System.out.println("area: " + total(new Shape[] { new Circle(1), new Circle(2.5) }));
  }
}

public class Object {}

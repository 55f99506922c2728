import com.sun.source.util.JavacTask;
import java.util.*;
import javax.tools.*;

/**
 * javac's front end as an oracle for files that have one question a line.
 *
 *   java ErrorLines.java FILE...   one line an error: path, line, javac's code
 */
public class ErrorLines {
    public static void main(String[] paths) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, null);
        var options = List.of("-proc:none", "-nowarn", "-Xmaxerrs", "100000", "-cp", "");
        for (String path : paths) {
            var sink = new DiagnosticCollector<JavaFileObject>();
            var units = files.getJavaFileObjects(path);
            ((JavacTask) compiler.getTask(null, files, sink, options, null, units)).analyze();
            for (var d : sink.getDiagnostics())
                if (d.getKind() == Diagnostic.Kind.ERROR)
                    System.out.println(path + "\t" + d.getLineNumber() + "\t" + d.getCode());
        }
    }
}

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import org.xcsp.parser.callbacks.SolutionChecker;

/**
 * Runs the official checker many times in one JVM. Each line of input is a path,
 * a tab and an instantiation. Each line of output is all that the checker said.
 */
public class CheckEach {
    public static void main(String[] args) throws Exception {
        PrintStream verdicts = System.out;
        BufferedReader cases = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line = cases.readLine(); line != null; line = cases.readLine()) {
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            System.setOut(new PrintStream(said));
            System.setErr(System.out);
            try {
                SolutionChecker.main(line.split("\t"));
            } catch (Throwable refusal) {
                System.out.println(refusal);
            }
            verdicts.println(said.toString().replaceAll("LOG:.*", "").replaceAll("\\s+", " ").trim());
        }
    }
}

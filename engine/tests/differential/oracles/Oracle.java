import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** java.util.regex as an oracle. ../oracle.rs has the protocol. */
class Oracle {
    static String answer(String line) {
        String[] fields = line.split("\t");
        try {
            Pattern pattern = Pattern.compile(fields[0], Pattern.MULTILINE | Pattern.UNIX_LINES);
            String template = fields[1].replace("$&", "$0");
            return pattern.matcher(fields[2].replace(';', '\n')).replaceFirst(template).replace('\n', ';');
        } catch (PatternSyntaxException error) {
            return "REJECTED";
        }
    }

    public static void main(String[] arguments) {
        new BufferedReader(new InputStreamReader(System.in)).lines().map(Oracle::answer).forEach(System.out::println);
    }
}

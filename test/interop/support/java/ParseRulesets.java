import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import software.amazon.glue.dqdl.model.DQRuleset;
import software.amazon.glue.dqdl.parser.DQDLParser;

/** Gives each text in the first JSON file to AWS's parser, and writes what it made of them to the second. */
public class ParseRulesets {
  public static void main(String[] files) throws Exception {
    ObjectMapper json = new ObjectMapper();
    List<Map<String, Object>> answers = new ArrayList<>();
    for (String text : json.readValue(new File(files[0]), String[].class)) {
      try {
        DQRuleset ruleset = new DQDLParser().parse(text);
        answers.add(Map.of("rules", ruleset.getRules().size()));
      } catch (Exception refusal) {
        answers.add(Map.of("error", refusal.toString()));
      }
    }
    json.writeValue(new File(files[1]), answers);
  }
}

import com.amazon.deequ.dqdl.EvaluateDataQuality;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;
import software.amazon.glue.dqdl.model.DQRule;
import software.amazon.glue.dqdl.parser.DQDLParser;

/** Has Deequ judge each trial in the first JSON file, and writes an answer for each of its rules to the second. */
public class JudgeWithDeequ {
  public record Column(String name, String type) {}

  /** The first column numbers the rows. */
  public record Table(List<Column> columns, List<List<String>> rows) {}

  public record Trial(Table primary, Map<String, Table> references, List<String> rules) {}

  /** `failing` is null when Deequ gives the rule no row-level outcome. */
  public record Answer(boolean passed, String reason, Map<String, Object> metrics, TreeSet<Integer> failing) {}

  public static void main(String[] files) throws Exception {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.legacy.timeParserPolicy", "CORRECTED")
            // The tables are tiny, so planning and compiling would take most of the time.
            .config("spark.sql.shuffle.partitions", "1")
            .config("spark.sql.leafNodeDefaultParallelism", "1")
            .config("spark.sql.adaptive.enabled", "false")
            .config("spark.sql.codegen.wholeStage", "false")
            .config("spark.sql.codegen.factoryMode", "NO_CODEGEN")
            .getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    ObjectMapper json = new ObjectMapper();
    ExecutorService workers = Executors.newFixedThreadPool(2);
    try {
      List<Future<List<Answer>>> pending = new ArrayList<>();
      for (Trial trial : json.readValue(new File(files[0]), Trial[].class)) {
        pending.add(workers.submit(() -> judge(spark.newSession(), trial)));
      }
      List<List<Answer>> answers = new ArrayList<>();
      for (Future<List<Answer>> answer : pending) answers.add(answer.get());
      json.writeValue(new File(files[1]), answers);
    } finally {
      workers.shutdownNow();
      spark.stop();
    }
  }

  private static List<Answer> judge(SparkSession spark, Trial trial) throws Exception {
    SparkSession.setActiveSession(spark);
    scala.collection.immutable.Map<String, Dataset<Row>> references = new scala.collection.immutable.HashMap<>();
    for (var reference : trial.references().entrySet()) {
      Dataset<Row> rows = frame(spark, reference.getValue());
      rows.createOrReplaceTempView(reference.getKey());
      references = references.$plus(new Tuple2<>(reference.getKey(), rows));
    }
    String ruleset = "Rules = [" + String.join(",", trial.rules()) + "]";
    Dataset<Row> primary = frame(spark, trial.primary());
    // Glue makes these views for CustomSql, and Deequ leaves that to its caller.
    primary.createOrReplaceTempView("primary");
    var results = EvaluateDataQuality.processRows(primary, ruleset, references);
    Map<String, Row> outcomes = new HashMap<>();
    for (Row row : results.apply("ruleOutcomes").collectAsList()) outcomes.put(row.getString(0), row);
    String rowNumber = trial.primary().columns().get(0).name();
    List<Row> rows =
        results.apply("rowLevelOutcomes").select(rowNumber, "DataQualityRulesPass", "DataQualityRulesFail").collectAsList();

    List<Answer> answers = new ArrayList<>();
    for (DQRule rule : new DQDLParser().parse(ruleset).getRules()) {
      String name = rule.toString();
      TreeSet<Integer> failing = new TreeSet<>();
      boolean hasRowOutcome = false;
      for (Row row : rows) {
        if (row.getList(2).contains(name)) failing.add(row.getInt(0));
        hasRowOutcome |= row.getList(1).contains(name) || row.getList(2).contains(name);
      }
      Row outcome = outcomes.get(name);
      boolean passed = outcome.getString(1).equals("Passed");
      answers.add(new Answer(passed, outcome.getString(2), outcome.getJavaMap(3), hasRowOutcome ? failing : null));
    }
    return answers;
  }

  private static Dataset<Row> frame(SparkSession spark, Table table) {
    StructType texts = new StructType();
    for (Column column : table.columns()) texts = texts.add(column.name(), "string");
    List<Row> rows = table.rows().stream().map(values -> RowFactory.create(values.toArray())).toList();
    var casts = table.columns().stream().map(column -> functions.col(column.name()).cast(column.type()));
    Dataset<Row> typed = spark.createDataFrame(rows, texts).select(casts.toArray(org.apache.spark.sql.Column[]::new));
    return spark.createDataFrame(typed.collectAsList(), typed.schema());
  }
}

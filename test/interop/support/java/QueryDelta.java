import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** Runs each statement of the first JSON file with delta-spark, and writes its rows, each as JSON, to the second. */
public class QueryDelta {
  public static void main(String[] files) throws Exception {
    SparkSession spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.jsonGenerator.ignoreNullFields", "false")
            .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
            .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            // The tables are tiny, so planning and compiling would take most of the time.
            .config("spark.databricks.delta.snapshotPartitions", "1")
            .config("spark.sql.shuffle.partitions", "1")
            .config("spark.sql.codegen.wholeStage", "false")
            .getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    ObjectMapper json = new ObjectMapper();
    try {
      List<List<String>> answers = new ArrayList<>();
      for (String sql : json.readValue(new File(files[0]), String[].class)) {
        answers.add(spark.sql(sql).toJSON().collectAsList());
      }
      json.writeValue(new File(files[1]), answers);
    } finally {
      spark.stop();
    }
  }
}

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.count_if;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import com.amazon.deequ.VerificationResult;
import com.amazon.deequ.VerificationSuite;
import com.amazon.deequ.checks.Check;
import com.amazon.deequ.checks.CheckLevel;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Observation;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import scala.Option;
import scala.collection.immutable.List$;

/** Deequ on local Spark: `Split ORDERS CUSTOMERS OUT` runs the checks of orders.yaml and writes good and bad rows. */
public class Split {
  private static final String SCHEMA =
      "order_id bigint, customer_id bigint, email string, sku string, country string, status string, quantity int,"
          + " unit_price decimal(10,2), discount decimal(4,2), currency string, ordered_at timestamp, shipped_on date";

  private static final List<Check> ROW_CHECKS =
      List.of(
          complete("has_customer", "customer_id"),
          complete("has_sku", "sku"),
          complete("has_status", "status"),
          complete("has_quantity", "quantity"),
          complete("has_price", "unit_price"),
          complete("has_order_time", "ordered_at"),
          unlessFalse("known_customer", "customer_id IS NULL OR parent_id IS NOT NULL"),
          unlessFalse("real_email", "email RLIKE r'^[a-z0-9._]+@[a-z0-9.]+\\.[a-z]{2,}$'"),
          unlessFalse("sku_pattern", "sku RLIKE '^SKU-[0-9]{5}$'"),
          unlessFalse("country_pattern", "country RLIKE '^[A-Z]{2}$'"),
          unlessFalse("email_length", "length(email) <= 60"),
          check("known_status").isContainedIn("status", "open paid shipped delivered returned".split(" ")),
          check("known_currency").isContainedIn("currency", "EUR USD GBP".split(" ")),
          unlessFalse("sane_quantity", "quantity BETWEEN 1 AND 100"),
          unlessFalse("positive_price", "unit_price > 0"),
          unlessFalse("price_ceiling", "unit_price <= 10000"),
          unlessFalse("sane_discount", "discount BETWEEN 0 AND 50"),
          unlessFalse("not_too_old", "ordered_at >= TIMESTAMP '2024-01-01 00:00:00'"),
          unlessFalse("shipped_after_order", "shipped_on >= CAST(ordered_at AS date)"),
          unlessFalse("shipped_has_date", "status <> 'shipped' OR shipped_on IS NOT NULL"),
          unlessFalse("sane_total", "quantity * unit_price <= 100000"));

  private static final List<Check> TABLE_CHECKS =
      List.of(
          check("enough_orders").hasSize(size -> (long) size >= 1000, Option.empty()),
          check("usual_price").hasMean("unit_price", mean -> (double) mean >= 10 && (double) mean <= 1000, Option.empty()),
          check("few_without_email").hasCompleteness("email", share -> (double) share >= 0.95, Option.empty(), Option.empty()));

  public static void main(String[] paths) throws Exception {
    SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.log.level", "ERROR")
            .config("spark.sql.session.timeZone", "UTC")
            // The default of 200 is meant for a cluster.
            .config("spark.sql.shuffle.partitions", Runtime.getRuntime().availableProcessors())
            .getOrCreate();
    try {
      System.out.println(new ObjectMapper().writeValueAsString(split(spark, paths[0], paths[1], paths[2])));
    } finally {
      spark.stop();
    }
  }

  private static Map<String, Object> split(SparkSession spark, String ordersPath, String customersPath, String out)
      throws InterruptedException {
    Dataset<Row> orders = spark.read().option("header", true).schema(SCHEMA).csv(ordersPath);
    Dataset<Row> parents =
        spark.read().option("header", true).schema("id bigint, name string").csv(customersPath).select(col("id").as("parent_id"));
    // The rows are read three times: for the checks and for each output.
    Dataset<Row> data = orders.join(functions.broadcast(parents), col("customer_id").equalTo(col("parent_id")), "left").cache();

    var run = new VerificationSuite().onData(data);
    for (List<Check> checks : List.of(ROW_CHECKS, TABLE_CHECKS)) checks.forEach(run::addCheck);
    VerificationResult result = run.run();
    Dataset<Row> judged = VerificationResult.rowLevelResultsAsDataFrame(spark, result, data);

    Column passes = lit(true);
    List<Column> failures = new ArrayList<>();
    for (Check check : ROW_CHECKS) {
      passes = passes.and(col(check.description()));
      failures.add(count_if(not(col(check.description()))).as(check.description()));
    }
    // Observations count the rows as they are written, with no further scan.
    Observation good = new Observation();
    Observation bad = new Observation();
    judged.where(passes).selectExpr(orders.columns()).dropDuplicates("order_id")
        .observe(good, count(lit(1)).as("good_rows"))
        .write().parquet(out + "/good");
    judged.where(not(passes)).drop("parent_id")
        .observe(bad, count(lit(1)).as("bad_rows"), failures.toArray(Column[]::new))
        .write().parquet(out + "/bad");

    Map<String, Object> findings = new TreeMap<>(good.getAsJava());
    findings.putAll(bad.getAsJava());
    for (Check check : TABLE_CHECKS) {
      var constraint = result.checkResults().apply(check).constraintResults().head();
      findings.put(check.description(), constraint.metric().get().value().get());
    }
    findings.compute("few_without_email", (name, completeness) -> 1 - (double) completeness);
    return findings;
  }

  private static Check check(String name) {
    return new Check(CheckLevel.Error(), name, List$.MODULE$.empty());
  }

  private static Check complete(String name, String column) {
    return check(name).isComplete(column, Option.empty(), Option.empty());
  }

  /** Deequ fails a row for which the condition is NULL, and Assay passes it. */
  private static Check unlessFalse(String name, String condition) {
    String passes = "coalesce(" + condition + ", true)";
    return check(name).satisfies(passes, name, Check.IsOne(), Option.empty(), List$.MODULE$.empty(), Option.empty());
  }
}

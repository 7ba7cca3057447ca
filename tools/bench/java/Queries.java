import java.sql.*;
import java.util.concurrent.atomic.AtomicInteger;

/** Times a kind of query in the tables of Statements. */
public class Queries {
  /** A CASE of 500 arms over 20,000 rows. */
  static void timeCase() throws Exception {
    Statements.query("create table big (i int)");
    Statements.query("insert into big select a.i / 1000 * 11 + b.i / 1000 from t a, t b, t c where c.i < 8000");
    String arms = Statements.join(500, " ", n -> "when i = " + (n + 400) + " then " + n);
    try (PreparedStatement statement = Statements.connect().prepareStatement("select sum(case " + arms + " else 1 end) from big")) {
      Timing.report(20, () -> {
        try (ResultSet rows = statement.executeQuery()) {
          rows.next();
          return rows.getString(1);
        }
      });
    }
  }

  /** Statements that all differ, so that each is compiled. The JIT works on Derby for some twenty seconds. */
  static void timePrepare(int seconds) throws Exception {
    Connection connection = Statements.connect();
    AtomicInteger rounds = new AtomicInteger();
    Timing.report(seconds, () -> {
      int round = rounds.incrementAndGet();
      try (PreparedStatement statement = connection.prepareStatement("select i + " + round + " from t where i between ? and " + round)) {
        return statement.getMetaData().getColumnTypeName(1);
      }
    });
  }

  public static void main(String[] arguments) throws Exception {
    Statements.main(new String[0]);
    if (arguments[0].equals("case")) timeCase();
    else timePrepare(Integer.parseInt(arguments[1]));
  }
}

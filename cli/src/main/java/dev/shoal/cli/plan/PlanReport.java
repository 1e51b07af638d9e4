package dev.shoal.cli.plan;

import dev.shoal.cli.report.HtmlReport;
import dev.shoal.cli.report.SvgPlot;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;

/** Adds the plots that describe one plan to an HTML report. */
final class PlanReport {
  private PlanReport() {}

  static HtmlReport of(HtmlReport page, PlanningProblem problem, Plan plan) {
    Workload workload = problem.workload();
    double[] readShares = new double[problem.nodes()];
    for (int request = 0; request < workload.requests(); request++) {
      for (int node : plan.routes().sharing(request)) {
        readShares[node] +=
            100 * workload.load(request) / plan.routes().split(request) / workload.reads();
      }
    }
    double[] objectsByCopies = new double[problem.nodes() + 1];
    for (int object = 0; object < workload.objects(); object++) {
      objectsByCopies[plan.placement().copies(object)]++;
    }
    double[] copies = Arrays.stream(plan.placement().copiesByNode()).asDoubleStream().toArray();
    return page.plot(SvgPlot.bars("Share of the reads, in percent", "node", readShares))
        .plot(SvgPlot.bars("Copies placed", "node", copies))
        .plot(SvgPlot.bars("Objects by their number of copies", "copies", objectsByCopies));
  }
}

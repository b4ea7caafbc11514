# The peers' side of each job. The last line printed holds the numbers that the runner reads.
arguments <- commandArgs(trailingOnly = TRUE)
job <- arguments[1]
file <- arguments[2]
options(max.print = 1e7)
finish <- function(...) cat("\n", sprintf("%.15g", c(...)), "\n")
read <- function() read.csv(file, stringsAsFactors = TRUE)
seconds <- function(work) median(replicate(5, system.time(work())[["elapsed"]]))

simultaneous <- function(d, family) {
  h <- multcomp::glht(lm(y ~ group, d), linfct = multcomp::mcp(group = family))
  list(limits = confint(h), tests = summary(h))
}
answers <- function(result) c(attr(result$limits$confint, "calpha"), mean(result$tests$test$pvalues))

pairs_of <- function(fit, factor, ...) {
  result <- summary(pairs(emmeans::emmeans(fit, factor, ...)), infer = TRUE)
  print(result)
  finish(result$SE[1], mean(result$p.value))
}

if (job == "split-plot") {
  d <- read()
  d$variety <- factor(d$variety, unique(d$variety))
  pairs_of(lme4::lmer(yield ~ variety * nitrogen + (1 | block / variety), d), "variety")
} else if (job == "slopes" || job == "many-slopes" || job == "crossed") {
  emmeans::emm_options(lmerTest.limit = Inf, pbkrtest.limit = Inf)
  d <- read()
  formula <- if (job == "crossed") y ~ group + (1 | rater) + (1 | item) else y ~ group * time + (time | subject)
  pairs_of(lme4::lmer(formula, d), "group", lmer.df = if (job == "slopes") "kenward-roger" else "satterthwaite")
} else if (job == "logistic") {
  fit <- glm(y ~ group + site + age, binomial, read())
  print(drop1(fit, test = "Chisq"))
  pairs_of(fit, "group")
} else if (job == "litters") {
  d <- read()
  d$dose <- factor(d$dose, unique(d$dose))
  pairs_of(glmmTMB::glmmTMB(cbind(affected, pups - affected) ~ dose + (1 | litter), d, binomial), "dose")
} else if (job == "answers") {
  pairs_of(glmmTMB::glmmTMB(y ~ group + (1 | subject) + (1 | item), read(), binomial), "group")
} else if (job == "cox") {
  fit <- survival::coxph(survival::Surv(y, status) ~ group + age, read())
  print(fit)
  finish(sqrt(vcov(fit)[1, 1]))
} else if (job == "limma") {
  library(limma)
  d <- data.table::fread(file, data.table = FALSE)
  design <- model.matrix(~ 0 + group, d)
  pairs <- combn(colnames(design), 2, function(two) paste(two[2], "-", two[1]))
  fit <- eBayes(contrasts.fit(lmFit(t(as.matrix(d[-1])), design), makeContrasts(contrasts = pairs, levels = design)))
  rows <- do.call(rbind, lapply(pairs, function(pair) topTable(fit, pair, Inf, sort.by = "none")))
  write.csv(rows, stdout())
  finish(mean(rows$logFC))
} else if (job == "visits") {
  d <- read()
  fit <- mmrm::mmrm(y ~ group * visit + us(visit | subject), d, method = "Kenward-Roger", vcov = "Kenward-Roger-Linear")
  pairs_of(fit, "group")
} else if (job == "tukey") {
  fit <- aov(y ~ group, read())
  result <- TukeyHSD(fit)
  print(summary(fit))
  print(result)
  finish(qtukey(0.95, fit$rank, fit$df.residual) / sqrt(2), mean(result$group[, "p adj"]))
} else if (job == "pairs" || job == "basis") {
  d <- read()
  family <- "Tukey"
  if (job == "basis") {
    k <- nlevels(d$group)
    row <- function(plus, minus) replace(replace(numeric(k), plus, 1), minus, -1 / length(minus))
    pairs <- t(apply(combn(k, 2), 2, function(two) row(two[2], two[1])))
    triples <- lapply(1:k, function(one) t(apply(combn(setdiff(1:k, one), 2), 2, function(two) row(one, two))))
    family <- do.call(rbind, c(list(pairs), triples))
  }
  result <- simultaneous(d, family)
  print(result)
  finish(answers(result))
} else if (job == "anova") {
  library(data.table)
  setDTthreads(0)
  s <- fread(file)[, .(n = .N, m = mean(y), v = var(y)), by = group]
  between <- sum(s$n * (s$m - weighted.mean(s$m, s$n))^2) / (nrow(s) - 1)
  finish(between / weighted.mean(s$v, s$n - 1))
} else if (job == "dunnett") {
  d <- read()
  found <- answers(simultaneous(d, "Dunnett"))
  finish(seconds(function() simultaneous(d, "Dunnett")), found)
} else if (job == "tails") {
  tails <- function() ptukey(0.5 + 0.0007 * 0:9999, 10, 30, lower.tail = FALSE)
  finish(seconds(tails) / 10000, mean(tails()[seq(1, 10000, 100)]))
} else if (job == "quantiles") {
  i <- 0:299
  quantiles <- function() qtukey(0.95, 3 + i, 10 + (i * 7) %% 191)
  finish(seconds(quantiles) / 300, mean(quantiles()[seq(1, 300, 10)]))
}

//! Per-bit pull-up schedules that keep the error of a sensor word within a budget.

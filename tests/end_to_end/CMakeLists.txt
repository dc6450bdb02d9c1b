hydrosched_pytest(bad_input deploy faults jobs operations replicas security solve)

# Loaded by bash-completion on the first Tab after "hydrosched".
eval "$(hydrosched completion bash)"

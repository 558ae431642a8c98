"""PyKEEN's filtered metrics for scores that Lacuna wrote: metrics_by_pykeen.py FILE.json"""
import json
import sys

import torch
from pykeen.evaluation import RankBasedEvaluator
from pykeen.evaluation.evaluator import create_sparse_positive_filter_, filter_scores_

with open(sys.argv[1], encoding="utf8") as file:
    given = json.load(file)
known, test = torch.tensor(given["known"]), torch.tensor(given["test"])
evaluator = RankBasedEvaluator()
for side, column in (("head", 0), ("tail", 2)):
    scores = torch.tensor(given[side], dtype=torch.float64)
    answers = (torch.arange(len(test)), test[:, column])
    true_scores = scores[answers].clone()
    positives, _ = create_sparse_positive_filter_(hrt_batch=test, all_pos_triples=known, filter_col=column)
    scores = filter_scores_(scores=scores, filter_batch=positives)
    scores[answers] = true_scores
    evaluator.process_scores_(hrt_batch=test, target=side, scores=scores, true_scores=true_scores.unsqueeze(-1))
results = evaluator.finalize()
names = {"mrr": "inverse_harmonic_mean_rank", "meanRank": "arithmetic_mean_rank", "hits1": "hits_at_1", "hits10": "hits_at_10"}
ties = {"mean": "realistic", "best": "optimistic", "worst": "pessimistic"}
print(json.dumps({
    own: {side: {key: results.get_metric(f"{side}.{theirs}.{name}") for key, name in names.items()} for side in ("head", "tail", "both")}
    for own, theirs in ties.items()
}))

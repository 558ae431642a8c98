"""Splink on Febrl, with the blocking rules and comparisons that its tutorial for that data gives: febrl_by_splink.py LEFT.csv OUT.csv."""
import sys

import pandas
import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

people = pandas.read_csv(sys.argv[1], dtype=str)
settings = SettingsCreator(
    link_type='dedupe_only',
    unique_id_column_name='id',
    blocking_rules_to_generate_predictions=[block_on(name) for name in ('soc_sec_id', 'given_name', 'surname', 'date_of_birth', 'postcode')],
    comparisons=[
        *(compare.NameComparison(name) for name in ('given_name', 'surname')),
        compare.DateOfBirthComparison('date_of_birth', input_is_string=True, datetime_format='%Y%m%d'),
        compare.DamerauLevenshteinAtThresholds('soc_sec_id', [2]),
        *(compare.ExactMatch(name).configure(term_frequency_adjustments=True) for name in ('street_number', 'postcode')),
    ],
)
linker = Linker(people, settings, db_api=DuckDBAPI())
sure = [block_on('soc_sec_id'), block_on('given_name', 'surname', 'date_of_birth')]
linker.training.estimate_probability_two_random_records_match(sure, recall=0.9)
linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
for name in ('date_of_birth', 'postcode'):
    linker.training.estimate_parameters_using_expectation_maximisation(block_on(name))
pairs = linker.inference.predict(threshold_match_probability=0.1).as_pandas_dataframe()
columns = {'table': 'left', 'key': pairs.id_l, 'other_table': 'left', 'other_key': pairs.id_r, 'probability': pairs.match_probability}
pandas.DataFrame(columns).to_csv(sys.argv[2], index=False)

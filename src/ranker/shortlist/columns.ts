// The features of a shortlisted candidate. None depends on which entity it is, so the trees serve any graph.
import { COMMON_NAMES, Summary } from '../features/layout.js';

export const enum Column {
  Position,
  Score,
  Gap,
  Share,
  Lift,
  Prior,
  Known,
  SourceDegree,
  Degree,
  Uses,
  LinksOut,
  LinksIn,
  IsSource,
  RelationShare,
  FanOut,
  FanIn,
  /** The first stage's twelve summaries of confidence. */
  Summaries,
  PageRank = Summaries + 12,
  PageRankByDegree,
  PageRankShare,
  Distance,
  AdamicAdar,
  Cosine,
  Votes,
  CubedVotes,
  BestVote,
  MeanVote,
  Ridge,
  SmoothRidge,
  RidgeGap,
  BothRidges,
  AnswerCentre,
  BestAnswer,
  AnswerVotes,
  AnswerRidge,
  SmoothAnswerRidge,
  Count,
}

/** A model stores these, and so keeps its meaning when features are added. */
export const COLUMN_NAMES: readonly string[] = [
  ...[
    'position',
    'score',
    'gap',
    'share',
    'lift',
    'prior',
    'known',
    'sourceDegree',
    'degree',
    'uses',
    'linksOut',
    'linksIn',
    'isSource',
    'relationShare',
    'fanOut',
    'fanIn',
  ],
  ...COMMON_NAMES.slice(0, 2 * Summary.PerCandidate).filter((_, i) => i % 2 === 0),
  ...['pageRank', 'pageRankByDegree', 'pageRankShare', 'distance', 'adamicAdar', 'cosine'],
  ...['votes', 'cubedVotes', 'bestVote', 'meanVote', 'ridge', 'smoothRidge', 'ridgeGap', 'bothRidges'],
  ...['answerCentre', 'bestAnswer', 'answerVotes', 'answerRidge', 'smoothAnswerRidge'],
];

/** An explanation gives one part for each. */
export type ColumnGroup = 'rivals' | 'nearness' | 'peers' | 'answers';

export function groupOfColumn(column: Column): ColumnGroup {
  if (column === Column.LinksOut || column === Column.LinksIn) return 'nearness';
  return column < Column.PageRank
    ? 'rivals'
    : column < Column.Votes
      ? 'nearness'
      : column < Column.AnswerCentre
        ? 'peers'
        : 'answers';
}

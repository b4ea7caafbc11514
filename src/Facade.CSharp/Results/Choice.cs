namespace Inference;

/// <summary>Something about an analysis that was decided from the data and the request, since the request did not say.</summary>
/// <param name="What">One of <c>error terms</c>, <c>distribution</c>, <c>dispersion</c>, <c>variances</c>, <c>slopes</c>, <c>covariate</c>, <c>order</c>, <c>scores</c>, <c>control</c> and <c>method</c>.</param>
/// <param name="Chosen">What was done.</param>
/// <param name="Why">The reason.</param>
/// <param name="Option">The setting that decides it otherwise.</param>
public sealed record Choice(string What, string Chosen, string Why, string Option);

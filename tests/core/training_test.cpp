#include <gmock/gmock.h>

#include "core/base/text.h"
#include "core/training/fit/class_trainer.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

std::vector<float> random_values(size_t count, Random& random) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.normal());
    return values;
}

/// The loss has a kink wherever a unit switches on, so the slope need match on one side only.
void expect_slope(float& value, float gradient, const std::function<double()>& loss) {
    constexpr float step = 2e-3F;
    const double here = loss();
    double nearest = INFINITY;
    for (const float change : {step, -step}) {
        const float kept = std::exchange(value, value + change);
        nearest = std::min(nearest, std::abs((loss() - here) / change - gradient));
        value = kept;
    }
    EXPECT_LT(nearest, 0.02 + 0.03 * std::abs(gradient)) << "where the gradient is " << gradient;
}

void expect_gradients(Network& network, const Trainer& trainer, const std::function<double()>& loss) {
    for (size_t layer = 0; layer < network.layers.size(); ++layer) {
        SCOPED_TRACE(layer);
        AlignedFloats& weights = network.layers[layer].weights;
        EXPECT_GT(std::ranges::max(trainer.gradient(layer)), 0.1);
        for (size_t i = 0; i < 25; ++i) {
            const size_t at = weights.size() - 1 - i * (weights.size() / 25);
            expect_slope(weights[at], trainer.gradient(layer)[at], loss);
        }
    }
}

TEST(Trainer, HasTheGradientsOfItsWeightsAndItsInput) {
    for (const bool is_causal : {false, true}) {
        Random random(1);
        Trainer trainer({{8, 16, 3, 1, is_causal}, {16, 16, 3, 4, is_causal}, {16, 8}}, 0, random);
        std::vector<float> input = random_values(size_t{8} * 11, random);
        const std::vector<float> wanted = random_values(input.size(), random);
        trainer.forward(input);
        const std::vector<float> at_input = trainer.backward(wanted, true);
        Network network = trainer.network();
        Activations activations;
        const auto loss = [&] {
            return std::inner_product(wanted.begin(), wanted.end(), network.run(input, activations).begin(), 0.0);
        };
        expect_gradients(network, trainer, loss);
        for (size_t i = 0; i < input.size(); i += 5) expect_slope(input[i], at_input[i], loss);
    }
}

TEST(Trainer, HasTheGradientsOfAClassifierThroughItsPooledLeads) {
    const fit::Strip strip = fit::simulate_strip({.later_rhythm = Rhythm::vt, .change_at_s = 4}, 6);
    const fit::BeatSequence sequence(fit::sketch_strip(strip, {.af = false}, Lookahead::live, Models::built_in()),
                                     true);
    ASSERT_GT(sequence.shares.size(), 2 * sequence.targets.size());
    Random random(1);
    fit::ClassTrainer trainer({.is_live = true, .input_noise = 0}, random);
    trainer.show(sequence, 0, sequence.targets.size());
    ppd::ClassNetworks networks{trainer.lead().network(), trainer.sequence().network()};
    const auto loss = [&] {
        Activations activations;
        std::vector<float> rows;
        for (size_t beat = 0; beat < sequence.targets.size(); ++beat) {
            const ppd::ClassFeatures features = sequence.features_of(beat);
            std::vector<float> summaries;
            for (const ppd::LeadFeatures& lead : features.leads)
                std::ranges::copy(networks.lead.run(lead.values(), activations), std::back_inserter(summaries));
            rows.resize(rows.size() + 2 * ppd::ClassNetworks::summary_width);
            ppd::pool_leads(summaries.data(), features.lead_shares, &rows[beat * ppd::ClassNetworks::row_width]);
            std::ranges::copy(features.beat.values(), std::back_inserter(rows));
        }
        const std::span<const float> outputs = networks.sequence.run(rows, activations);
        double total = 0;
        for (size_t beat = 0; beat < sequence.targets.size(); ++beat) {
            const ppd::ClassVerdict verdict =
                ppd::ClassVerdict::of(outputs.subspan(beat * ppd::ClassNetworks::outputs));
            double odds = 0;
            for (const double logit : verdict.logits) odds += std::exp(logit);
            if (const auto label = sequence.targets[beat].label) total += std::log(odds) - verdict.logits.at(*label);
        }
        return total;
    };
    expect_gradients(networks.lead, trainer.lead(), loss);
    expect_gradients(networks.sequence, trainer.sequence(), loss);
}

TEST(Network, ACausalOneGivesTheSameRowByRowAndAfterItIsSaved) {
    Random random(1);
    const Network network = Network::from_text(
        Trainer({{8, 16}, {16, 16, 3, 1, true}, {16, 16, 3, 8, true}, {16, 8}}, 0, random).network().to_text(),
        "saved");
    const std::vector<float> input = random_values(size_t{8} * 50, random);
    IntegerNetwork::Scratch scratch;
    const std::span<const float> whole = IntegerNetwork(network).run(input, scratch);
    RowByRow rows(network);
    for (size_t at = 0; at < input.size(); at += 8) {
        const std::span<const float> row = rows.next(std::span(input).subspan(at, 8));
        for (size_t i = 0; i < row.size(); ++i) ASSERT_EQ(row[i], whole[at + i]) << at;
    }
}

TEST(Folds, AreThoseOfTheShippedListAndKeepAPatientTogether) {
    const std::string list = contents_of(source_path("resources/training/records.csv"));
    size_t checked = 0;
    for (const std::string_view line : split_words(list, "\n")) {
        const std::vector<std::string_view> cells = split_words(line, ",");
        if (cells.size() < 3 || !parse_number(cells[2])) continue;
        ASSERT_EQ(parse_number(cells[2]), fit::fold_of(cells[1], 4)) << line;
        ++checked;
    }
    EXPECT_GT(checked, 1400U);
    for (const auto& [one, other] :
         {std::pair("803", "sel803"), {"118", "118e06"}, {"201", "202"}, {"16265", "sel16265"}}) {
        for (size_t folds = 2; folds <= 20; ++folds) EXPECT_EQ(fit::fold_of(one, folds), fit::fold_of(other, folds));
    }
}

}  // namespace
}  // namespace tactus::test

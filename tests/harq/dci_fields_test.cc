#include "harq/dci_fields.h"
#include "harq/soft_buffer.h"

#include <gtest/gtest.h>

namespace gr::nru::harq {
namespace {

config cbg_cell(cbg_signalling signalling, unsigned codewords = 1)
{
    config made;
    made.cells[0].max_cbgs = 4;
    made.cells[0].codewords = codewords;
    made.variants.cbg_signalling = signalling;
    return made;
}

/// A DCI for one TB of 8 code blocks, of which the first two decode.
assignment dci_for(const config& config, const tb_intent& intent)
{
    assignment dci;
    dci.tb_count = 1;
    dci.tbs[0].code_blocks = 8;
    dci.tbs[0].decodes = 0b11;
    write_tb_signals(config, { intent }, dci);
    return dci;
}

TEST(harq_dci, cbgs_partition_the_code_blocks_with_the_larger_first)
{
    for (unsigned blocks = 1; blocks <= max_code_blocks; ++blocks) {
        for (const unsigned max_cbgs : { 2, 4, 6, 8 }) {
            const cbg_layout layout(blocks, max_cbgs);
            const unsigned count = std::min(blocks, max_cbgs);
            ASSERT_EQ(layout.count(), count);
            block_set expected;
            for (unsigned cbg = 0, next = 0; cbg < count; ++cbg) {
                for (unsigned i = 0; i < blocks / count + (cbg < blocks % count); ++i)
                    expected.set(next++);
                ASSERT_EQ(layout.blocks_of(first_cbgs(cbg + 1)), expected);
                ASSERT_EQ(layout.cbgs_within(expected), first_cbgs(cbg + 1));
            }
        }
    }
}

TEST(harq_dci, each_signalling_flushes_what_it_can_name)
{
    const auto after_preemption = [](cbg_signalling signalling, bool flush) {
        const config config = cbg_cell(signalling);
        soft_buffer buffer;
        buffer.receive(config, dci_for(config, { true, true, {}, false }));
        return buffer.interpret(config, dci_for(config, { true, false, 0b0110, flush }), 0);
    };
    for (const auto signalling : { cbg_signalling::separate, cbg_signalling::ndi_in_cbgti }) {
        EXPECT_EQ(after_preemption(signalling, true).flushed, 0b00111100);
        EXPECT_EQ(after_preemption(signalling, false).flushed, 0);
        EXPECT_EQ(after_preemption(signalling, false).present, 0b00111100);
    }
    EXPECT_TRUE(after_preemption(cbg_signalling::cbgfi_in_ndi, true).flushed.all());
    EXPECT_EQ(after_preemption(cbg_signalling::cbgfi_in_ndi, true).present, 0xff);
    EXPECT_EQ(after_preemption(cbg_signalling::cbgfi_in_ndi, false).flushed, 0);
}

TEST(harq_dci, fields_of_two_tbs)
{
    const auto cbgti = [](cbg_signalling signalling, cbgti_split split) {
        config config = cbg_cell(signalling, 2);
        config.variants.cbgti_split = split;
        assignment dci;
        dci.tb_count = 2;
        write_tb_signals(config, { tb_intent{ true, false, 0b10, false }, tb_intent() }, dci);
        return dci.cbgti;
    };
    EXPECT_EQ(cbgti(cbg_signalling::separate, cbgti_split::per_tb), 0b1111'0010);
    EXPECT_EQ(cbgti(cbg_signalling::separate, cbgti_split::shared), 0b11'10);
    EXPECT_EQ(cbgti(cbg_signalling::separate, cbgti_split::common), 0b0010);
    EXPECT_EQ(cbgti(cbg_signalling::cbgfi_in_ndi, cbgti_split::common), 0b1111);
    EXPECT_EQ(cbgti(cbg_signalling::ndi_in_cbgti, cbgti_split::per_tb), 0b0000'0010);
    EXPECT_EQ(cbgti(cbg_signalling::one_bit, cbgti_split::per_tb), 0b1'0);
}

TEST(harq_dci, modulation_only_retransmission_keeps_the_size_of_a_known_tb)
{
    const config config = cbg_cell(cbg_signalling::separate);
    assignment again = dci_for(config, { true, false, 0b1110, false });
    again.tbs[0].mcs = modulation_only_mcs(12);
    again.tbs[0].code_blocks = 3;
    again.tbs[0].decodes.set();
    EXPECT_EQ(again.tbs[0].mcs, 30);

    EXPECT_FALSE(soft_buffer().receive(config, again)[0].ack) << "the first DCI was missed";
    soft_buffer buffer;
    buffer.receive(config, dci_for(config, { true, true, {}, false }));
    EXPECT_EQ(buffer.interpret(config, again, 0).code_blocks, 8);
    EXPECT_TRUE(buffer.receive(config, again)[0].ack);
}

TEST(harq_dci, reserved_fdra_depends_on_the_allocation_type)
{
    using type = resource_allocation;
    EXPECT_TRUE(is_reserved_fdra(type::type0, 0));
    EXPECT_FALSE(is_reserved_fdra(type::type0, 0x1fff));
    EXPECT_TRUE(is_reserved_fdra(type::type1, 0x7ff));
    EXPECT_FALSE(is_reserved_fdra(type::type1, 0));
    EXPECT_TRUE(is_reserved_fdra(type::dynamic_switch, 0));
    EXPECT_TRUE(is_reserved_fdra(type::dynamic_switch, 0x3fff));
    EXPECT_FALSE(is_reserved_fdra(type::dynamic_switch, 0x7ff));
}

} // namespace
} // namespace gr::nru::harq

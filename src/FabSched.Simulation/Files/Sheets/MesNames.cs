namespace FabSched.Simulation.Files.Sheets;

/// <summary>
/// The names that an MES usually gives to columns, the most specific first. An ambiguous name, such as <c>START</c> in a list of lots, is
/// left for the user's map.
/// </summary>
internal static class MesNames
{
    public static readonly string[] Lot = Of("lot lot_id lot_no lot_number lot_name container container_name case_id");

    public static readonly string[] Product =
        Of("product product_id prod_id product_name prod_name product_code prod part part_id part_no part_number part_name device");

    public static readonly string[] Step = Of("step step_id step_no step_seq oper oper_id oper_no oper_num ope_no op_no operation "
        + "operation_id operation_no cur_step current_step cur_oper current_operation step_name oper_name");

    public static readonly string[] Tool = Of("tool tool_id eqp_id eqp eq_id eqpt_id equip_id equipment equipment_id eqp_name tool_name "
        + "equipment_name machine machine_id machine_name entity resource resource_id resource_name stn station cur_eqp");

    public static readonly string[] ToolGroup = Of("tool_group group eqp_group eqp_grp eqp_group_id equipment_group machine_group "
        + "resource_group stnfam tool_family toolset workstation work_center eqp_type equipment_type tool_type");

    public static readonly string[] Area = Of("area area_id area_name process_area stngrp");
    public static readonly string[] Recipe = Of("recipe recipe_id recipe_name ppid");
    public static readonly string[] Reticle = Of("reticle reticle_id reticle_name mask mask_id");

    public static readonly string[] Wafers = Of("wafers wafer_qty wafer_count wfr_qty cur_qty current_qty lot_qty qty quantity pieces "
        + "lot_size component_qty qty_in in_qty track_in_qty");

    public static readonly string[] WafersOut = Of("wafers_out qty_out out_qty track_out_qty good_qty");
    public static readonly string[] Priority = Of("priority lot_priority prio prior pri priority_class priority_code");
    public static readonly string[] Due = Of("due due_date due_time due_dt lot_due_date commit_date required_date");

    public static readonly string[] Release =
        Of("release release_date release_time released released_at lot_start_time lot_start_date wafer_start_date fab_in_time");

    public static readonly string[] Arrival =
        Of("waiting_since queue_time_in queue_in_time queue_since queued_at arrival arrival_time arrive_time step_in_time oper_in_time");

    public static readonly string[] TrackIn =
        Of("started_at track_in track_in_time track_in_date track_in_ts move_in move_in_time process_start process_start_time");

    public static readonly string[] TrackOut =
        Of("track_out track_out_time track_out_date track_out_ts move_out move_out_time process_end process_end_time");

    /// <summary>Of a stay, a hold or a tool's state, in a history.</summary>
    public static readonly string[] Start = Of("start start_time start_timestamp start_date start_dt begin begin_time from");

    public static readonly string[] End = Of("end end_time end_timestamp end_date end_dt finish finish_time complete_timestamp to");
    public static readonly string[] Event = Of("event event_type event_name txn txn_type txn_name transaction transaction_type action");

    public static readonly string[] EventTime =
        Of("time event_time txn_time txn_date txn_timestamp transaction_time timestamp date_time claim_time");

    /// <summary>When an export was taken.</summary>
    public static readonly string[] SnapshotTime =
        Of("time snapshot_time snapshot snapshot_date snapshot_ts as_of export_time extract_time report_time");

    public static readonly string[] LotState = Of("state lot_state lot_status status wip_status process_state proc_state");

    public static readonly string[] ToolState =
        Of("state e10_state e10 eqp_state eqp_status tool_state tool_status equipment_state equipment_status status new_state");

    public static readonly string[] OnHold = Of("on_hold hold_flag is_on_hold is_hold hold held hold_state hold_status");
    public static readonly string[] HoldSince = Of("hold_since hold_start hold_start_time hold_time hold_date held_since");
    public static readonly string[] HoldUntil = Of("hold_until hold_end hold_end_time hold_release hold_release_time");
    public static readonly string[] QueueTimeDeadline = Of("queue_time_deadline qtime_deadline qt_deadline qtime_due qtime_expiry");
    public static readonly string[] AllowedTools = Of("tools allowed_tools qualified_tools tool_list eqp_list");
    public static readonly string[] Recipes = Of("recipes qualified_recipes recipe_list qualifications quals");
    public static readonly string[] Setup = Of("setup setup_id current_setup cur_setup");
    public static readonly string[] BackAt = Of("back_at down_until expected_up expected_up_time est_up_time up_eta eta");
    public static readonly string[] Reason = Of("reason reason_code comment");

    /// <summary>What is left of a name or a code without its letter case, spaces and punctuation.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static string[] Of(string names) => names.Split(' ');
}

/* SPDX-License-Identifier: GPL-2.0-only */
/* Trace events. Times are in seconds since 1970, as the chip holds them. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rtc_parallel

#if !defined(RTC_PARALLEL_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define RTC_PARALLEL_TRACE_H

#include <linux/device.h>
#include <linux/time64.h>
#include <linux/tracepoint.h>

/* The name is an array because __assign_str() takes different arguments before Linux 6.10. */
#define RTC_PARALLEL_TRACE_NAME	40

DECLARE_EVENT_CLASS(rtc_parallel_access,
		    TP_PROTO(struct device *dev, time64_t time, unsigned int tries, int err),
		    TP_ARGS(dev, time, tries, err),
		    TP_STRUCT__entry(__array(char, name, RTC_PARALLEL_TRACE_NAME)
				     __field(time64_t, time)
				     __field(unsigned int, tries)
				     __field(int, err)),
		    TP_fast_assign(strscpy(__entry->name, dev_name(dev), sizeof(__entry->name));
				   __entry->time = time;
				   __entry->tries = tries;
				   __entry->err = err;),
		    TP_printk("%s time=%lld tries=%u err=%d",
			      __entry->name, __entry->time, __entry->tries, __entry->err)
);

/* A read of the time has ended. @tries counts its passes over the time registers. */
DEFINE_EVENT(rtc_parallel_access, rtc_parallel_read,
	     TP_PROTO(struct device *dev, time64_t time, unsigned int tries, int err),
	     TP_ARGS(dev, time, tries, err)
);

/* A set has ended. @tries counts its attempts to write the time. */
DEFINE_EVENT(rtc_parallel_access, rtc_parallel_set,
	     TP_PROTO(struct device *dev, time64_t time, unsigned int tries, int err),
	     TP_ARGS(dev, time, tries, err)
);

/* The RTC core has set, enabled or disabled the alarm. */
TRACE_EVENT(rtc_parallel_alarm,
	    TP_PROTO(struct device *dev, time64_t time, bool enabled),
	    TP_ARGS(dev, time, enabled),
	    TP_STRUCT__entry(__array(char, name, RTC_PARALLEL_TRACE_NAME)
			     __field(time64_t, time)
			     __field(bool, enabled)),
	    TP_fast_assign(strscpy(__entry->name, dev_name(dev), sizeof(__entry->name));
			   __entry->time = time;
			   __entry->enabled = enabled;),
	    TP_printk("%s time=%lld enabled=%d", __entry->name, __entry->time, __entry->enabled)
);

/* The driver is telling the RTC core that the alarm is due. */
TRACE_EVENT(rtc_parallel_alarm_due,
	    TP_PROTO(struct device *dev, time64_t time),
	    TP_ARGS(dev, time),
	    TP_STRUCT__entry(__array(char, name, RTC_PARALLEL_TRACE_NAME)
			     __field(time64_t, time)),
	    TP_fast_assign(strscpy(__entry->name, dev_name(dev), sizeof(__entry->name));
			   __entry->time = time;),
	    TP_printk("%s time=%lld", __entry->name, __entry->time)
);

/* The IRQ was handled. @events has the RTC_PARALLEL_IRQ_* bits, or 0 if the chip showed none. */
TRACE_EVENT(rtc_parallel_irq,
	    TP_PROTO(struct device *dev, unsigned int events),
	    TP_ARGS(dev, events),
	    TP_STRUCT__entry(__array(char, name, RTC_PARALLEL_TRACE_NAME)
			     __field(unsigned int, events)),
	    TP_fast_assign(strscpy(__entry->name, dev_name(dev), sizeof(__entry->name));
			   __entry->events = events;),
	    TP_printk("%s events=%#x", __entry->name, __entry->events)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
